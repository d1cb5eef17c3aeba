#include <hullfit/solve/band.hpp>
#include <stdexcept>
#include <unordered_set>

#include <hullfit/solve/quadratic_program.hpp>
#include "internal/band_rounding.hpp"
#include "internal/premises.hpp"
#include "internal/row_generation.hpp"

namespace hullfit::solve {
namespace {

// These decide how near the least cost a fit comes; `cover_rounding` makes it hold the rows.

/// A level within this many usual offsets of its limit differs only by the solver's rounding.
constexpr double level_rounding = 1e-13;
/// The cost of a free level, as a share of the whole: the solver sees it, and the optimum hardly.
constexpr double token_cost = 1e-9;
/// How far the finishing LP may lower the QP's levels, as a share: above the QP's coarser
/// tolerance.
constexpr double finishing_room = 1e-7;
/// The line searches stop when the first-order gain is below this share of the cost's slope.
constexpr double least_descent = 1e-9;
constexpr int most_line_searches = 300;

/// The size of each level that moves the strips as much as one unit of the frame does.
Vector level_units(const Strips& strips, const Frame& frame) {
  const std::vector<std::size_t> rows = spread_sample(strips.size(), 128);
  Wide motion = 0;
  Vector x(strips.regressors.size());
  for (const std::size_t row : rows) {
    for (std::size_t j = 0; j < x.size(); ++j) x[j] = strips.regressors[j][row];
    motion += norm(frame.to_frame(x));
  }
  if (motion == 0) motion = static_cast<Wide>(rows.size());
  Vector units;
  for (const Column& spread : strips.spreads) {
    Wide total = 0;
    for (const std::size_t row : rows) total += std::abs(spread[row]);
    for (std::size_t row = 0; total == 0 && row < spread.size(); ++row)
      total = std::abs(spread[row]);
    units.push_back(total > 0 ? static_cast<double>(motion / total) : 1);
  }
  return units;
}

/// The frame of (θ, t), with the levels' axes first. An axis of zero length pins θ along it.
Frame joint_frame(const BandProblem& problem, const Frame& frame) {
  const std::size_t n = frame.origin.size();
  const Vector units = level_units(problem.strips, frame);
  const std::size_t size = n + units.size();
  Frame joint{problem.center.value_or(frame.origin), {}, frame.rank + units.size()};
  joint.origin.resize(size);
  for (std::size_t j = 0; j < units.size(); ++j)
    joint.axes.push_back(unit_vector(size, n + j, units[j]));
  for (std::size_t k = 0; k < n; ++k) {
    const bool pinned = problem.center || (k >= frame.rank && problem.constraints.empty());
    joint.axes.push_back(pinned ? Vector() : frame.axes[k]);
    joint.axes.back().resize(size);
  }
  return joint;
}

class BandFit {
 public:
  BandFit(const BandProblem& problem, const Frame& frame, const Context& context)
      : problem_(problem),
        context_(context),
        n_(problem.strips.regressors.size()),
        q_(problem.strips.spreads.size()),
        limits_(problem.limits.empty() ? Box(q_, {0, infinity}) : problem.limits),
        shortlist_frame_(q_ == 1 && !problem.center && Shortlist::suits(problem.strips, frame)
                             ? &frame
                             : nullptr),
        frame_(joint_frame(problem, frame)),
        system_(frame_) {
    add_limits(limits_);
    for (const Halfspace& constraint : problem.constraints) add_other(constraint);
    const std::size_t rows = problem.strips.size();
    for (const std::size_t row :
         problem.seeds.empty() ? spread_sample(rows, 2 * (n_ + q_)) : problem.seeds) {
      for (const bool upper : {true, false}) add_side(row, upper);
    }
  }

  Band run() {
    Band band;
    const std::size_t rows = problem_.strips.size();
    band.feasible = true;
    for (const std::size_t size : sample_sizes()) {
      band.feasible = band.feasible && minimize_linear(problem_.cost, spread_sample(rows, size));
    }
    band.feasible = band.feasible && minimize_linear(problem_.cost, {});
    // With every level at its least no cost can be lower, and the QP would have no interior.
    if (band.feasible && !problem_.curvature.empty() && !is_at_lower_limits())
      minimize_quadratic_cost();
    for (const std::size_t row : solutions_.front().rows) {
      if (sources_[row]) band.rows.push_back(*sources_[row]);
    }
    make_distinct(band.rows);
    if (!band.feasible) return band;
    Probe probe = solution_within_limits();
    band.center = std::move(probe.parameters);
    band.levels = std::move(probe.levels);
    return band;
  }

 private:
  /// Each sample is much cheaper to scan than the next, and leaves it little to find.
  std::vector<std::size_t> sample_sizes() const {
    const std::size_t rows = problem_.strips.size();
    if (shortlist_frame_ != nullptr) return {Shortlist::sample_size(problem_.strips)};
    std::vector<std::size_t> sizes;
    const std::size_t most = problem_.seeds.empty() ? rows / 8 : rows / 128;
    for (std::size_t size = 4096; size < most; size *= 12) sizes.push_back(size);
    return sizes;
  }

  Probe solution_within_limits() const {
    Probe probe = probe_at(solutions_.front().point);
    for (std::size_t j = 0; j < q_; ++j) {
      const double noise =
          level_rounding * frame_.axes[j][n_ + j] * system_.program().usual_offset();
      if (probe.levels[j] < limits_[j].lower + noise) probe.levels[j] = limits_[j].lower;
      probe.levels[j] = std::min(probe.levels[j], limits_[j].upper);
    }
    return probe;
  }

  bool is_at_lower_limits() const {
    const Vector levels = solution_within_limits().levels;
    return std::equal(levels.begin(), levels.end(), limits_.begin(),
                      [](double level, Interval limit) { return level == limit.lower; });
  }

  void add_other(const Halfspace& halfspace) {
    system_.add(halfspace);
    sources_.emplace_back();
  }

  void add_limits(const Box& limits) {
    Box all(n_);
    all.insert(all.end(), limits.begin(), limits.end());
    for (const Halfspace& side : box_sides(all)) add_other(side);
  }

  bool add_side(std::size_t row, bool upper) {
    if (!present_.insert(2 * row + (upper ? 0 : 1)).second) return false;
    Constraint side = strip_side(problem_.strips, row, upper, problem_.regressor_rounding,
                                 problem_.output_rounding);
    for (const Column& spread : problem_.strips.spreads)
      side.normal.push_back(-std::abs(spread[row]));
    side.spread.resize(n_ + q_);
    system_.add(std::move(side));
    sources_.emplace_back(row);
    return true;
  }

  Probe probe_at(VectorView point) const {
    Vector values = frame_.to_parameters(point);
    Vector levels(values.begin() + static_cast<std::ptrdiff_t>(n_), values.end());
    values.resize(n_);
    return {std::move(values), std::move(levels)};
  }

  /// Over the given rows, or all if none are given.
  const LpSolution* generate(const std::function<void(std::size_t)>& solve,
                             const std::vector<std::size_t>& rows) {
    const Strips strips = rows.empty() ? problem_.strips : problem_.strips.select(rows);
    const RowSource source{strips, [&](VectorView point) { return probe_at(point); },
                           [&](std::size_t index, bool upper) {
                             return add_side(rows.empty() ? index : rows[index], upper);
                           },
                           rows.empty() ? shortlist_frame_ : nullptr};
    return generate_rows(solutions_, solve, source, context_);
  }

  bool minimize_linear(const Vector& cost, const std::vector<std::size_t>& rows) {
    Vector objective(n_ + q_);
    for (std::size_t j = 0; j < q_; ++j) objective[j] = -cost[j] * frame_.axes[j][n_ + j];
    // A level that costs nothing should still be as low as it can.
    const double token = norm(objective) > 0 ? token_cost * norm(objective) : 1;
    for (std::size_t j = 0; j < q_; ++j) objective[j] = std::min(objective[j], -token);
    const auto solve = [&](std::size_t) {
      solutions_.front() = system_.program().maximize(objective, solutions_.data());
    };
    for (int attempt = 0; attempt < most_relaxations; ++attempt) {
      const LpSolution* conflict = generate(solve, rows);
      if (conflict == nullptr) return true;
      if (system_.seems_empty(*conflict)) return false;
      system_.relax_past(*conflict);
    }
    throw std::runtime_error("the problem is too ill-conditioned to fit a band to");
  }

  void minimize_quadratic_cost() {
    const LpSolution start = solutions_.front();
    if (!minimize_by_interior_point(start)) minimize_by_line_searches(start.point);
  }

  Vector gradient_at(const Vector& levels) const {
    Vector gradient;
    gradient.reserve(q_);
    for (const Vector& row : problem_.curvature) gradient.push_back(dot(row, levels));
    return gradient;
  }

  // The QP's interior point is feasible only to its tolerance, so an LP along the gradient, held
  // close to that point, finishes the job.
  bool minimize_by_interior_point(const LpSolution& start) {
    Matrix hessian(n_ + q_, Vector(n_ + q_));
    for (std::size_t i = 0; i < q_; ++i) {
      for (std::size_t j = 0; j < q_; ++j) {
        hessian[i][j] = problem_.curvature[i][j] * frame_.axes[i][n_ + i] * frame_.axes[j][n_ + j];
      }
    }
    // The LP's answer gives the scale, and an origin for θ, which the cost does not depend on.
    Vector origin = start.point;
    std::fill_n(origin.begin(), q_, 0);
    const double unit = norm(VectorView(start.point).first(q_));
    std::optional<Vector> point;
    const auto solve = [&](std::size_t) {
      point = minimize_quadratic(hessian, system_.program(), origin, unit);
      solutions_.front() = {LpStatus::optimal, point.value_or(start.point)};
    };
    generate(solve, {});
    if (!point) return false;
    const double nearness = finishing_room * norm(VectorView(*point).first(q_));
    const Vector levels = probe_at(*point).levels;
    Box near(q_);
    for (std::size_t j = 0; j < q_; ++j) {
      if (problem_.curvature[j][j] == 0) continue;
      near[j].lower = std::min(levels[j], limits_[j].upper) - nearness * frame_.axes[j][n_ + j];
    }
    const std::size_t first_added = sources_.size();
    add_limits(near);
    const std::size_t end_added = sources_.size();
    if (minimize_linear(gradient_at(levels), {})) return true;
    for (std::size_t row = first_added; row < end_added; ++row)
      system_.program().switch_row(row, false);
    return false;
  }

  // Frank and Wolfe's method: slow to converge, but it needs only LPs and stays feasible.
  void minimize_by_line_searches(Vector point) {
    for (int step = 0; step < most_line_searches; ++step) {
      const Vector levels = probe_at(point).levels;
      const Vector gradient = gradient_at(levels);
      if (!minimize_linear(gradient, {})) break;
      const Vector& corner = solutions_.front().point;
      Vector change = probe_at(corner).levels;
      add_scaled(change, -1, levels);
      const double descent = -dot(gradient, change);
      if (!(descent > least_descent * dot(gradient, levels))) break;
      const double share = std::min(descent / dot(gradient_at(change), change), 1.0);
      point = scaled(point, 1 - share);
      add_scaled(point, share, corner);
    }
    solutions_.front().point = std::move(point);
  }

  const BandProblem& problem_;
  const Context& context_;
  std::size_t n_;
  std::size_t q_;
  Box limits_;
  /// The frame of θ, if the rows are worth shortlisting. A single level only rises with more rows.
  const Frame* shortlist_frame_;
  Frame frame_;
  ConstraintSystem system_;
  std::vector<std::optional<std::size_t>> sources_;
  std::unordered_set<std::size_t> present_;
  std::vector<LpSolution> solutions_{1};
};

}  // namespace

Band fit_band(const BandProblem& problem, const Context& context) {
  const Frame frame = problem.frame
                          ? *problem.frame
                          : whitening_frame(problem.strips, problem.regressor_rounding, context);
  Band band = BandFit(problem, frame, context).run();
  if (band.feasible) pull_inside(problem, band);
  band.identifiable = problem.center || frame.rank == frame.origin.size();
  return band;
}

}  // namespace hullfit::solve
