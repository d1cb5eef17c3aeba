#include "trajectories.hpp"

#include <hullfit/solve/arithmetic.hpp>

#include "inverse_filter.hpp"

namespace hullfit::analysis {

using expression::Ball;

namespace {

/// Smaller numbers of a run become zero, since a decay would otherwise go on into the slow and
/// inexact subnormal range.
constexpr double least_kept = 1e-150;
/// The last range serves again, widened, while that widens it by less than this share.
constexpr double reuse_share = 2e-3;

struct Coefficients {
  std::vector<Form> feedback;
  std::vector<Form> drives;

  template <typename FormOf>
  Coefficients(const LinearSystem& system, const FormOf& form_of) {
    for (const auto& term : system.feedback) feedback.push_back(form_of(term.coefficient));
    for (const auto& term : system.drives) drives.push_back(form_of(term.coefficient));
  }
};

/// One output at one step.
struct State {
  /// ŷ, then its slopes in the parameters, then those in the starts.
  Vector entries;
  /// The most that the slopes can add over the box.
  double spread = 0;
  /// For a start, its error.
  double error = 0;
};

/// The run at the centre, with its slopes.
class Run {
 public:
  /// With an empty `reach`, there are no slopes in the parameters.
  Run(const LinearSystem& system, const Excitation& excitation, const Coefficients& coefficients,
      const Vector& reach)
      : system_(system),
        excitation_(excitation),
        coefficients_(coefficients),
        m_(system.size()),
        n_(reach.size()),
        depth_(system.longest_feedback() + 1),
        reach_(reach),
        signals_(system.drives.size()),
        feedback_of_(m_),
        drives_of_(m_) {
    reach_.resize(n_ + (excitation.has_uncertain_starts ? (depth_ - 1) * m_ : 0));
    states_.assign(depth_ * m_, {Vector(1 + reach_.size())});
    for (std::size_t t = 0; t < system.feedback.size(); ++t)
      feedback_of_[system.feedback[t].to].push_back(t);
    for (std::size_t t = 0; t < system.drives.size(); ++t)
      drives_of_[system.drives[t].to].push_back(t);
  }

  void start(std::size_t stretch) {
    now_ = 0;
    for (std::size_t slot = 0; slot < (depth_ - 1) * m_; ++slot) {
      State& before = state(slot % m_, slot / m_ + 1);
      const Ball given = excitation_.starts.empty() ? Ball() : excitation_.starts[stretch][slot];
      std::ranges::fill(before.entries, 0);
      before.entries[0] = given.value;
      before.error = given.error;
      before.spread = 0;
      if (!excitation_.has_uncertain_starts) continue;
      before.entries[1 + n_ + slot] = 1;
      before.spread = reach_[n_ + slot] = given.error;
    }
    flush_error_ = least_kept * std::accumulate(reach_.begin(), reach_.end(), 2.0);
  }

  void read(std::size_t step) { excitation_.read(step, signals_); }
  void advance() { now_ = now_ + 1 == depth_ ? 0 : now_ + 1; }

  /// Works out an output at the present step, after those that it needs.
  const State& compute(std::size_t output) {
    State& next = state(output, 0);
    std::ranges::fill(next.entries, 0);
    next.error = 0;
    const auto add_slopes = [&](const Form& form, double signal) {
      for (const auto& [j, slope] : form.slopes) next.entries[1 + j] += slope * signal;
    };
    for (const std::size_t t : feedback_of_[output]) {
      const Form& form = coefficients_.feedback[t];
      const State& earlier = source_of(t);
      solve::add_scaled(next.entries, form.value, earlier.entries);
      add_slopes(form, earlier.entries[0]);
    }
    for (const std::size_t t : drives_of_[output]) {
      next.entries[0] += coefficients_.drives[t].value * signals_[t].value;
      add_slopes(coefficients_.drives[t], signals_[t].value);
    }
    for (double& entry : next.entries) entry = std::abs(entry) < least_kept ? 0 : entry;
    next.spread = spread_of(next, 0);
    return next;
  }

  /// The most that the starts' errors add to a state.
  double start_spread(const State& of) const { return spread_of(of, n_); }

  /// A bound on |ρ| for the output just computed.
  double residual(std::size_t output) {
    double remainders = 0;
    double sizes = 0;
    bool is_excited = false;
    const auto add = [&](const Form& form, double signal, double spread) {
      remainders += size_product(form.radius, std::abs(signal));
      sizes +=
          size_product(form.size(), std::abs(signal)) + size_product(std::abs(form.value), spread);
      is_excited = is_excited || signal != 0 || spread != 0;
    };
    for (const std::size_t t : feedback_of_[output]) {
      const Form& form = coefficients_.feedback[t];
      const State& earlier = source_of(t);
      add(form, earlier.entries[0], earlier.spread);
      // The kernels reach no start, so what ΔA does to those counts here.
      remainders += size_product(excitation_.has_uncertain_starts ? form.deviation : form.size(),
                                 earlier.error);
    }
    for (const std::size_t t : drives_of_[output]) {
      add(coefficients_.drives[t], signals_[t].value, 0);
      remainders += size_product(coefficients_.drives[t].size(), signals_[t].error);
    }
    const std::size_t terms = 2 * (feedback_of_[output].size() + drives_of_[output].size());
    return size_bound(
        remainders + solve::double_error(terms) * sizes + (is_excited ? flush_error_ : 0), terms);
  }

 private:
  State& state(std::size_t output, std::size_t lag) {
    return states_[(now_ >= lag ? now_ - lag : now_ + depth_ - lag) * m_ + output];
  }

  const State& source_of(std::size_t t) {
    return state(system_.feedback[t].from, system_.feedback[t].lag);
  }

  double spread_of(const State& of, std::size_t first) const {
    double sum = 0;
    for (std::size_t j = first; j < reach_.size(); ++j)
      sum += size_product(std::abs(of.entries[1 + j]), reach_[j]);
    return size_bound(sum, reach_.size());
  }

  const LinearSystem& system_;
  const Excitation& excitation_;
  const Coefficients& coefficients_;
  std::size_t m_;
  std::size_t n_;
  /// The states are a ring of this many steps, of which the present is `now_`.
  std::size_t depth_;
  std::size_t now_ = 0;
  std::vector<State> states_;
  /// Of the parameters and then the starts.
  Vector reach_;
  /// Covers what becomes zero, and what underflows.
  double flush_error_ = 0;
  std::vector<Ball> signals_;
  std::vector<std::vector<std::size_t>> feedback_of_;
  std::vector<std::vector<std::size_t>> drives_of_;
};

/// The ranges over a cell of a direction that changes from step to step.
class MovingRange {
 public:
  Interval over(Probe& probe, VectorView direction) {
    double change = 0;
    for (std::size_t j = 0; j < direction_.size(); ++j)
      change += std::abs(direction[j] - direction_[j]) * probe.reach()[j];
    change = size_bound(change, direction.size());
    if (direction_.empty() || !(change <= reuse_share * (low_.bound + high_.bound))) {
      direction_.assign(direction.begin(), direction.end());
      high_ = probe.maximize(direction);
      low_ = probe.maximize(solve::scaled(direction, -1));
      change = 0;
    }
    return expression::add({-low_.bound, high_.bound}, {-change, change});
  }

  const Spot& lowest() const { return low_.spot; }
  const Spot& highest() const { return high_.spot; }

 private:
  Vector direction_;
  Probe::Extreme low_;
  Probe::Extreme high_;
};

/// Bounds e, step by step.
class Remainders {
 public:
  Remainders(InverseFilter::Kernels kernels, std::size_t m)
      : kernels_(std::move(kernels)), residuals_(m), deviations_(m) {}

  void start() {
    for (Sizes& each : residuals_) each.clear();
    for (Sizes& each : deviations_) each.clear();
  }

  /// For the next step of an output, with bounds on |ρ| and |λ| there.
  double next(std::size_t output, double residual, double linear) {
    const std::size_t m = residuals_.size();
    const std::size_t step = residuals_[output].count();
    residuals_[output].push(residual);
    double of_residuals = 0;
    double of_deviations = 0;
    for (std::size_t from = 0; from < m; ++from) {
      of_residuals += kernels_.of_residual[output * m + from].apply(residuals_[from], step);
      of_deviations += kernels_.of_deviation[output * m + from].apply(deviations_[from], step);
    }
    const double remainder = size_bound(of_residuals + of_deviations, 2 * m);
    deviations_[output].push(size_bound(remainder + linear, 1));
    return remainder;
  }

 private:
  InverseFilter::Kernels kernels_;
  std::vector<Sizes> residuals_;
  std::vector<Sizes> deviations_;
};

/// Past the largest value that the project takes, an end is as good as infinite.
Interval usable(Interval bound) {
  return {bound.lower >= -model::largest_value ? bound.lower : -infinity,
          bound.upper <= model::largest_value ? bound.upper : infinity};
}

}  // namespace

Trajectories::Trajectories(const LinearSystem& system, const Excitation& excitation,
                           const Box& bounds)
    : system_(system), excitation_(excitation), curved_axes_(curved_axes_of(system, bounds)) {
  for (const Course::Stretch& stretch : excitation.stretches)
    longest_run_ = std::max(longest_run_, stretch.count);
}

double Trajectories::work_at_point() const {
  return static_cast<double>(30 * size() + 8 * excitation_.size() *
                                               (system_.feedback.size() + system_.drives.size()));
}

Box Trajectories::at(VectorView point) const {
  const Coefficients coefficients(
      system_, [&](const Expression& each) { return Form::constant(value_at(each, point)); });
  Run run(system_, excitation_, coefficients, {});
  Box values(size(), empty_interval);
  for (std::size_t stretch = 0; stretch < excitation_.stretches.size(); ++stretch) {
    const auto [first, count] = excitation_.stretches[stretch];
    run.start(stretch);
    bool has_run_off = false;
    for (std::size_t step = first; step < first + count; ++step, run.advance()) {
      run.read(step);
      for (const std::size_t i : system_.order) {
        const State& state = run.compute(i);
        const double value = state.entries[0];
        has_run_off = has_run_off || std::isinf(value);
        Interval& own = values[i * excitation_.size() + step];
        if (std::isfinite(value)) {
          own = {value - state.spread, value + state.spread};
        } else if (has_run_off) {
          own = {};
        }
      }
    }
  }
  return values;
}

Vector Trajectories::narrow(Probe& probe, Box& bounds, Findings& findings) const {
  const std::size_t m = system_.size();
  const std::size_t n = probe.reach().size();
  const auto form_of = [&](const Expression& each) { return Form::of(each, probe); };
  probe.center_on(
      curved_axes_.empty()
          ? InverseFilter(system_, Coefficients(system_, form_of).feedback, n, longest_run_)
                .directions()
          : curved_axes_);
  const Coefficients coefficients(system_, form_of);
  InverseFilter filter(system_, coefficients.feedback, n, longest_run_);
  Remainders remainders(filter.bound(probe), m);
  // The models whose feedback is most extreme may run far from what first order foresees.
  for (const Vector& direction : probe.cell().split.empty() ? filter.directions() : Matrix()) {
    for (const double sign : {1.0, -1.0})
      findings.suggest(0, infinity, probe.maximize(solve::scaled(direction, sign)).spot,
                       probe.cell());
  }
  Run run(system_, excitation_, coefficients, probe.reach());
  std::vector<MovingRange> ranges(m);
  Vector deviations(m);
  bool has_endless_coefficient = false;

  for (std::size_t stretch = 0; stretch < excitation_.stretches.size(); ++stretch) {
    const auto [first, count] = excitation_.stretches[stretch];
    run.start(stretch);
    remainders.start();
    // Once every output's remainder is infinite, no later one is worth an LP.
    std::size_t lost = 0;
    for (std::size_t step = first; step < first + count && lost < m; ++step, run.advance()) {
      run.read(step);
      probe.cover().add_work(static_cast<double>(
          m * (200 + 150 * m) + 10 * (system_.feedback.size() + system_.drives.size())));
      lost = 0;
      for (const std::size_t i : system_.order) {
        const State& state = run.compute(i);
        const double value = state.entries[0];
        const bool is_finite = std::isfinite(value) && std::isfinite(state.spread);
        Interval linear =
            is_finite ? ranges[i].over(probe, {state.entries.data() + 1, n}) : Interval();
        if (probe.is_empty()) return {};
        const Interval without_starts = linear;
        linear = expression::add(linear, {-run.start_spread(state), run.start_spread(state)});
        const double residual = is_finite ? run.residual(i) : infinity;
        const double remainder = remainders.next(i, residual, linear.magnitude());
        has_endless_coefficient = has_endless_coefficient || (is_finite && residual == infinity);
        if (!is_finite) {
          ++lost;
          continue;
        }
        const std::size_t index = i * excitation_.size() + step;
        deviations[i] = std::max(deviations[i], without_starts.magnitude());
        findings.suggest(index, value + linear.lower, ranges[i].lowest(), probe.cell());
        findings.suggest(index, value + linear.upper, ranges[i].highest(), probe.cell());
        if (remainder > model::largest_value) {
          ++lost;
          continue;
        }
        bounds[index] = intersect(
            bounds[index], usable(expression::add(expression::around(value, remainder), linear)));
        findings.note_reached(index,
                              {value + linear.lower + remainder, value + linear.upper - remainder});
      }
    }
  }
  // No split closes an open parameter.
  if (has_endless_coefficient && !is_bounded(probe.cell().box)) return {};
  return curved_axes_.empty() ? filter.loosest_direction(deviations)
                              : widest_axis(curved_axes_, probe);
}

}  // namespace hullfit::analysis
