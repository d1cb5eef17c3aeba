#include <deque>
#include <hullfit/solve/linear_constraints.hpp>
#include <hullfit/solve/online_hull.hpp>

#include "internal/premises.hpp"

namespace hullfit::solve {
namespace {

// These decide when to give up. The bounds are proved either way.

/// Samples that a fit takes in even if it started with fewer.
constexpr std::size_t least_lifetime = 64;
/// An interval may exceed the attained one by this share, or by `rounding_allowance` times the
/// estimated effect of rounding.
constexpr double sharp_excess = 1e-9;
constexpr double rounding_allowance = 16;

/// With drift, the time t since the start is one more variable, which stays below one over
/// `lifetime` steps.
Frame with_time_axis(Frame frame, std::size_t lifetime) {
  frame.origin.push_back(0);
  for (Vector& axis : frame.axes) axis.push_back(0);
  const std::size_t size = frame.origin.size();
  frame.axes.push_back(unit_vector(size, size - 1, static_cast<double>(lifetime)));
  frame.rank = size;
  frame.null_directions.clear();
  return frame;
}

/// A side that came at time s and loosens at the rate r is normal·θ − r·t ≤ offset − r·s, and one
/// constraint, t ≤ now, moves them all. So neither a new sample nor time changes a multiplier, and
/// the dual simplex resumes from the basis that it has.
class OnlineHull final : public OnlineFit {
 public:
  /// `premises` lack the constraints, which hold at all times.
  OnlineHull(const Premises& premises, const Problem& problem, Drift drift)
      : drift_(std::move(drift)),
        n_(problem.parameter_count()),
        output_count_(problem.output_count()),
        samples_left_(std::max(problem.sample_count(), least_lifetime)),
        limits_(drifts() ? drift_.limits : problem.prior()),
        frame_(drifts() ? with_time_axis(premises.frame, samples_left_) : premises.frame),
        system_(frame_) {
    for (Vector& direction : axis_directions(frame_.origin.size())) {
      if (ends_.size() < 2 * n_) ends_.push_back({frame_.to_frame(direction), direction});
    }
    consequences_.resize(2 * frame_.origin.size());
    for (Constraint& side : constraints_of(box_sides(limits_), constraint_sides(problem)))
      add_side(std::move(side), 0);
    for (const Constraint& side : premises.halfspaces) add_prior_side(side);
    if (drifts()) {
      for (const Constraint& side : constraints_of(box_sides(problem.prior()), {}))
        add_prior_side(side);
      set_clock();
    }
    for (std::size_t sample = 0; sample < problem.sample_count(); ++sample)
      add_sample(problem, premises.strips, sample);
  }

  bool add(const Problem& source, std::size_t sample) override {
    if (samples_left_ == 0) return false;
    --samples_left_;
    add_sample(source, Strips::of(source), sample);
    return true;
  }

  bool drop_oldest() override {
    const std::size_t first = first_sides_.front();
    const std::size_t end = first + 2 * output_count_;
    first_sides_.pop_front();
    for (std::size_t side = first; side < end; ++side) system_.switch_constraint(side, false);
    const auto is_dropped = [&](std::size_t side) { return first <= side && side < end; };
    for (End& each : ends_)
      each.is_current = each.is_current && std::ranges::none_of(each.solution.rows, is_dropped);
    return true;
  }

  bool age(std::size_t steps) override {
    const std::size_t old_clock = clock_;
    system_.switch_constraint(old_clock, false);
    now_ += static_cast<double>(steps);
    set_clock();
    for (End& each : ends_) {
      std::ranges::replace(each.solution.basis, static_cast<std::ptrdiff_t>(old_clock),
                           static_cast<std::ptrdiff_t>(clock_));
      each.is_current = false;
    }
    return true;
  }

  std::optional<Box> bounds() override {
    if (std::ranges::all_of(ends_, &End::is_current)) return bounds_;
    for (std::size_t i = 0; i < ends_.size(); ++i) {
      End& end = ends_[i];
      if (end.is_current) continue;
      end.solution = system_.program().maximize(end.objective, &end.solution);
      if (end.solution.status != LpStatus::optimal) return std::nullopt;
      consequences_[i] = system_.consequence(end.solution);
      end.is_current = true;
    }
    bounds_ = sharp_enclosure();
    if (bounds_) return bounds_;
    for (std::size_t i = 0; i < ends_.size(); ++i)
      consequences_[i] = system_.refined_consequence(ends_[i].solution, ends_[i].direction);
    bounds_ = sharp_enclosure();
    return bounds_;
  }

  bool is_certified() const override { return true; }

 private:
  /// The LP for one end of an interval.
  struct End {
    Vector objective;
    Vector direction;
    LpSolution solution;
    bool is_current = false;
  };

  bool drifts() const { return !drift_.rates.empty(); }

  std::size_t add_side(Constraint side, double rate) {
    if (drifts()) {
      side.normal.push_back(-rate);
      side.spread.push_back(0);
      const Wide past = static_cast<Wide>(rate) * now_;
      if (past > 0)
        side.offset = round_up(side.offset - past + wide_error(2) * (std::abs(side.offset) + past));
    }
    const std::size_t index = system_.add(std::move(side));
    if (std::ranges::none_of(ends_, &End::is_current)) return index;
    const Halfspace row = system_.program().row(index);
    for (End& each : ends_)
      each.is_current = each.is_current && dot(row.normal, each.solution.point) <= row.offset;
    return index;
  }

  void add_prior_side(const Constraint& side) {
    add_side(side, next_up(drift_.along(side.normal) + drift_.along(side.spread)));
  }

  void add_sample(const Problem& source, const Strips& strips, std::size_t sample) {
    first_sides_.push_back(system_.constraints().size());
    for (std::size_t row = sample * output_count_; row < (sample + 1) * output_count_; ++row) {
      const double rate = drift_.widening(source, row);
      for (const bool upper : {true, false}) {
        add_side(
            strip_side(strips, row, upper, source.regressor_rounding(), source.output_rounding()),
            rate);
      }
    }
  }

  /// Also states t = now for the proof.
  void set_clock() {
    clock_ = system_.add(Halfspace{unit_vector(n_ + 1, n_), now_});
    for (const Wide sign : {1.0L, -1.0L}) {
      Consequence& side = consequences_[2 * n_ + (sign > 0 ? 0 : 1)];
      side = {std::vector<Consequence::Entry>(n_ + 1), sign * now_};
      side.entries[n_].normal = sign;
    }
  }

  /// What the consequences prove, if that is what the LPs attain.
  std::optional<Box> sharp_enclosure() const {
    std::optional<Box> box = enclose(consequences_);
    if (!box) return std::nullopt;
    box->resize(n_);
    for (std::size_t j = 0; j < n_; ++j) {
      const LpSolution& upper = ends_[2 * j].solution;
      const LpSolution& lower = ends_[2 * j + 1].solution;
      Interval& side = (*box)[j];
      side = intersect(side, limits_[j]);
      if (side.is_empty()) return std::nullopt;
      const double excess = side.width() - (upper.value + lower.value) * (1 + sharp_excess);
      if (excess > 0 && excess > rounding_allowance * (system_.rounding_effect(upper) +
                                                       system_.rounding_effect(lower)))
        return std::nullopt;
    }
    return box;
  }

  Drift drift_;
  std::size_t n_;
  std::size_t output_count_;
  std::size_t samples_left_;
  Box limits_;
  Frame frame_;
  ConstraintSystem system_;
  /// For each sample, the index of its first constraint.
  std::deque<std::size_t> first_sides_;
  std::vector<End> ends_;
  /// Along `axis_directions`, time included.
  std::vector<Consequence> consequences_;
  std::optional<Box> bounds_;
  double now_ = 0;
  /// The index of t ≤ now.
  std::size_t clock_ = 0;
};

}  // namespace

std::unique_ptr<OnlineFit> start_online_hull(const Problem& problem, const Drift& drift,
                                             const Context& context) {
  if (!problem.noise_bound() || nonlinear_constraint_refusal(problem) ||
      !states_only(problem,
                   {Assumption::noise_bound, Assumption::energy_bound, Assumption::several_outputs,
                    Assumption::prior, Assumption::constraints}))
    return nullptr;
  return std::make_unique<OnlineHull>(*Premises::of(Problem(problem).set_constraints({}), context),
                                      problem, drift);
}

}  // namespace hullfit::solve
