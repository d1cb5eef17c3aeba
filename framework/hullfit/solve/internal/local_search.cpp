#include "local_search.hpp"

#include <random>

namespace hullfit::solve {
namespace {

/// The LPs that one climb may take: this many for each outlier and a few more, unless each has so
/// many rows to scan that their product would pass `most_scanned_rows`.
constexpr std::size_t solves_per_outlier = 12;
constexpr std::size_t spare_outliers = 30;
constexpr std::size_t most_scanned_rows = 40'000'000;
/// How many of the least broken outliers are tried in exchange for another.
constexpr std::size_t exchanges_tried = 12;
/// A step must gain this share of the objective's size, so that rounding cannot make a cycle.
constexpr double least_gain = 1e-9;
constexpr int most_sign_changes = 8;

/// The first guess is the best of this many trimmed least-squares fits, each on a sample of the
/// rows and from another random start (after Rousseeuw and Van Driessen 2006).
constexpr int guess_count = 24;
constexpr int trimming_steps = 4;
constexpr std::size_t guess_samples = 1000;

/// For each sample, how far its worst row is broken, in units of its weight.
Vector shortfalls(const Premises& premises, VectorView point, const Column& weights) {
  const Vector levels = premises.levels_at(point);
  Vector found(premises.sample_count(), -infinity);
  for (std::size_t row = 0; row < premises.strips.size(); ++row) {
    const double excess =
        std::abs(premises.strips.residual(row, point)) - premises.strips.allowance(row, levels);
    double& worst = found[row / premises.output_count];
    worst = std::max(worst, excess / weights[row]);
  }
  return found;
}

/// The samples with the `count` largest values come first, and then the next largest.
SampleList worst_first(const Vector& values, std::size_t count) {
  SampleList order = first_indices(values.size());
  std::nth_element(order.begin(), order.begin() + static_cast<std::ptrdiff_t>(count), order.end(),
                   [&](std::size_t a, std::size_t b) {
                     return values[a] != values[b] ? values[a] > values[b] : a < b;
                   });
  return order;
}

/// With |θⱼ| replaced by ±θⱼ, which is never more, and equal for the signs of this point.
Scope inner_scope(const Premises& premises, VectorView point) {
  Scope scope{.limits = premises.prior};
  for (const std::size_t j : premises.uncertain)
    scope.chords.push_back({point[j] < 0 ? -1.0 : 1, 0});
  return scope;
}

/// Raises an objective by changing which q samples are set aside.
class Climb {
 public:
  Climb(const Premises& premises, const Scope& scope, Vector objective, std::size_t outliers)
      : program_(premises, scope, SampleProgram::Rows::inner),
        objective_(std::move(objective)),
        outliers_(outliers),
        budget_(std::min(solves_per_outlier * (outliers + spare_outliers),
                         most_scanned_rows / premises.strips.size())) {}

  /// Nothing if the other samples conflict or leave it unbounded.
  std::optional<Vector> from(const SampleList& aside) {
    for (const std::size_t sample : aside) move(sample, true);
    best_ = program_.maximize(objective_, true);
    if (best_.status != LpStatus::optimal) return std::nullopt;
    while (outliers_ > 0 && has_budget()) {
      const SampleList least_broken = release_satisfied();
      if (!(aside_.size() < outliers_ ? drop_one(best_, -infinity) : exchange(least_broken))) break;
    }
    return program_.point_of(best_);
  }

 private:
  bool has_budget() const { return program_.solve_count() < budget_; }

  void move(std::size_t sample, bool aside) {
    program_.set_aside(sample, aside);
    if (aside) {
      aside_.push_back(sample);
    } else {
      std::erase(aside_, sample);
    }
  }

  /// Takes back the samples that the best point meets anyway, and sorts the others.
  SampleList release_satisfied() {
    const Probe probe = program_.probe_at(program_.point_of(best_));
    std::vector<std::pair<double, std::size_t>> excesses;
    for (const std::size_t sample : aside_)
      excesses.emplace_back(program_.excess(sample, probe), sample);
    std::sort(excesses.begin(), excesses.end());
    SampleList broken;
    for (const auto& [excess, sample] : excesses) {
      if (excess < 0) {
        move(sample, false);
      } else {
        broken.push_back(sample);
      }
    }
    return broken;
  }

  /// Sets aside the sample of a solution's basis whose loss gains most, if that gives more than
  /// `floor`.
  bool drop_one(const LpSolution& solution, double floor) {
    std::optional<std::pair<std::size_t, LpSolution>> chosen;
    for (const std::size_t sample : program_.samples_of(solution)) {
      program_.set_aside(sample, true);
      LpSolution trial = program_.maximize(objective_, false);
      if (trial.value > floor) trial = program_.maximize(objective_, true, &trial);
      program_.set_aside(sample, false);
      if (trial.status != LpStatus::optimal || trial.value <= floor) continue;
      floor = trial.value;
      chosen.emplace(sample, std::move(trial));
    }
    if (!chosen) return false;
    move(chosen->first, true);
    best_ = std::move(chosen->second);
    return true;
  }

  bool exchange(const SampleList& candidates) {
    const double floor = best_.value + least_gain * norm(objective_) * norm(best_.point);
    for (std::size_t i = 0; i < std::min(candidates.size(), exchanges_tried) && has_budget(); ++i) {
      move(candidates[i], false);
      if (drop_one(program_.maximize(objective_, true, &best_), floor)) return true;
      move(candidates[i], true);
    }
    return false;
  }

  SampleProgram program_;
  Vector objective_;
  std::size_t outliers_;
  std::size_t budget_;
  SampleList aside_;
  LpSolution best_;
};

/// Climbs again while that changes the signs. `aside_at` picks the first outliers for a point.
std::optional<Vector> climb_from(const Premises& premises, std::size_t outliers,
                                 VectorView direction, Vector start,
                                 const std::function<SampleList(VectorView)>& aside_at) {
  std::optional<Vector> best;
  for (int change = 0; change < most_sign_changes; ++change) {
    const Scope scope = inner_scope(premises, start);
    const std::optional<Vector> found =
        Climb(premises, scope, premises.frame.to_frame(direction), outliers).from(aside_at(start));
    if (!found || (best && dot(direction, *found) <= dot(direction, *best))) break;
    best = start = *found;
    if (premises.levels_at(start) == premises.probe_at(start, scope.chords).levels) break;
  }
  return best;
}

Vector first_guess(const Premises& premises, std::size_t outliers, const Column& weights) {
  const SampleList chosen = spread_sample(premises.sample_count(), guess_samples);
  const Premises few = premises.select(chosen);
  const Column few_weights = Strips{{}, weights, weights}.select(premises.rows_of(chosen)).bound;
  const std::size_t count = chosen.size();
  // A sample may hold more than its share of the outliers.
  const std::size_t share =
      (outliers * count + premises.sample_count() - 1) / premises.sample_count();
  const std::size_t trimmed =
      std::min(count < premises.sample_count() ? 2 * share + 2 : outliers, count - 1);
  const auto fit_to = [&](const SampleList& samples) {
    const std::vector<std::size_t> rows = few.rows_of(samples);
    Vector reciprocals;
    for (const std::size_t row : rows) reciprocals.push_back(1 / few_weights[row]);
    return least_squares(few.strips.select(rows), reciprocals, few.regressor_rounding, {}).origin;
  };
  std::mt19937 engine(1);
  RobustFit best{premises.frame.origin};
  for (int guess = 0; guess < (outliers > 0 ? guess_count : 1); ++guess) {
    SampleList kept = first_indices(guess == 0 ? count : premises.dimension() + 1);
    for (std::size_t i = 0; guess > 0 && i < kept.size(); ++i) kept[i] = engine() % count;
    for (int step = 0; step < trimming_steps; ++step) {
      const Vector point = fit_to(kept);
      if (!std::isfinite(norm(point))) break;
      const Vector values = shortfalls(few, point, few_weights);
      kept = worst_first(values, trimmed);
      kept.erase(kept.begin(), kept.begin() + static_cast<std::ptrdiff_t>(trimmed));
      if (values[kept.front()] < best.shortfall) best = {point, values[kept.front()]};
    }
  }
  return best.point;
}

/// With t as one more parameter, which is never negative and whose regressor is 0 ± weight. It is
/// counted from −`base`.
Premises with_shortfall(Premises premises, const Column& weights, double base) {
  const std::size_t n = premises.dimension();
  Strips& strips = premises.strips;
  Vector bounds(strips.size());
  for (std::size_t row = 0; row < bounds.size(); ++row)
    bounds[row] = std::max(strips.bound[row] - base * weights[row], 0.0);
  strips.bound = std::move(bounds);
  strips.regressors.push_back(Column::constant(0, strips.size()));
  strips.spreads.push_back(weights);
  premises.uncertain.push_back(n);
  premises.regressor_rounding.push_back({0, 0});
  premises.prior.push_back({0, infinity});
  for (Constraint& each : premises.halfspaces) {
    each.normal.push_back(0);
    each.spread.push_back(0);
  }

  // One unit of t should move the rows as much as one unit along the other axes does.
  Frame& frame = premises.frame;
  Wide motion = 0;
  Wide total_weight = 0;
  for (const std::size_t row : spread_sample(strips.size(), 128)) {
    Vector x;
    for (std::size_t j = 0; j < n; ++j) x.push_back(strips.regressors[j][row]);
    motion += norm(frame.to_frame(x));
    total_weight += weights[row];
  }
  frame.origin.push_back(0);
  for (Vector& axis : frame.axes) axis.push_back(0);
  frame.axes.insert(
      frame.axes.begin(),
      unit_vector(n + 1, n, motion > 0 ? static_cast<double>(motion / total_weight) : 1));
  ++frame.rank;
  frame.null_directions.clear();
  return premises;
}

/// The farthest point on a line from the centre, towards the enclosure's side, at which about q
/// samples are broken. The line is that of the least-squares ellipsoid's end.
Vector along_ray(const Premises& premises, std::size_t outliers, const Vector& center,
                 VectorView direction, const Box& enclosure) {
  constexpr int halvings = 14;
  const Vector objective = premises.frame.to_frame(direction);
  Vector ray(center.size());
  for (std::size_t k = 0; k < premises.frame.rank; ++k)
    add_scaled(ray, objective[k], premises.frame.axes[k]);
  Interval steps{
      0, (box_support(enclosure, direction) - dot(direction, center)) / dot(direction, ray)};
  Vector reached = center;
  for (int i = 0; i < halvings && std::isnormal(steps.upper); ++i) {
    Vector trial = center;
    add_scaled(trial, steps.midpoint(), ray);
    const bool fits =
        premises.prior_holds_at(trial) &&
        broken_rows(premises.strips, {trial, premises.levels_at(trial)}, 0, {}).size() <= outliers;
    (fits ? steps.lower : steps.upper) = steps.midpoint();
    if (fits) reached = std::move(trial);
  }
  return reached;
}

/// A prior's ends may have been rounded outward.
Vector inside_prior(Vector point, const Box& prior) {
  for (std::size_t j = 0; j < point.size(); ++j) {
    const Interval inner{next_up(prior[j].lower), next_down(prior[j].upper)};
    const Interval allowed = inner.is_empty() ? prior[j] : inner;
    point[j] = std::clamp(point[j], allowed.lower, allowed.upper);
  }
  return point;
}

}  // namespace

RobustFit robust_fit(const Premises& premises, std::size_t outliers, const Column& weights) {
  const std::size_t n = premises.dimension();
  outliers = std::min(outliers, premises.sample_count() - 1);
  double base = infinity;
  for (std::size_t row = 0; row < weights.size(); ++row)
    base = std::min(base, premises.strips.bound[row] / weights[row]);
  Vector start = first_guess(premises, outliers, weights);
  start.push_back(0);
  const auto aside_at = [&](VectorView point) {
    SampleList worst = worst_first(shortfalls(premises, point.first(n), weights), outliers);
    worst.resize(outliers);
    return worst;
  };
  std::optional<Vector> found = climb_from(with_shortfall(premises, weights, base), outliers,
                                           unit_vector(n + 1, n, -1), start, aside_at);
  if (!found) return {};
  found->pop_back();
  const Vector point = inside_prior(*found, premises.prior);
  const Vector values = shortfalls(premises, point, weights);
  return {point, values[worst_first(values, outliers)[outliers]]};
}

RobustFit robust_fit(const Premises& premises, std::size_t outliers) {
  const Column reciprocals = reciprocal_bounds(premises.strips, 1);
  Vector weights(reciprocals.size());
  for (std::size_t row = 0; row < weights.size(); ++row) weights[row] = 1 / reciprocals[row];
  return robust_fit(premises, outliers, std::move(weights));
}

bool is_proved_feasible(const Premises& premises, std::size_t outliers, VectorView point) {
  const std::size_t n = point.size();
  const Strips& strips = premises.strips;
  const auto surely_holds = [&](const Constraint& each) {
    const WideSum sum = wide_dot(each.normal, point);
    return sum.value + wide_error(n) * sum.size + 2 * wide_dot(each.spread, point).size <=
           each.offset;
  };
  if (!std::equal(premises.prior.begin(), premises.prior.end(), point.begin(),
                  [](Interval side, double value) { return side.contains(value); }) ||
      !std::all_of(premises.halfspaces.begin(), premises.halfspaces.end(), surely_holds) ||
      !premises.within_prior_set({{point.begin(), point.end()}})) {
    return false;
  }
  const Vector levels = premises.levels_at(point);
  const auto most_error = [&](Wide value, Rounding rounding) {
    return (rounding.relative + wide_error(n)) * std::abs(value) + rounding.absolute;
  };
  SampleList doubtful;
  for (std::size_t row = 0; row < strips.size(); ++row) {
    Wide residual = strips.outputs[row];
    Wide error = most_error(residual, premises.output_rounding);
    for (std::size_t j = 0; j < n; ++j) {
      const Wide x = strips.regressors[j][row];
      residual -= x * point[j];
      error += most_error(x, premises.regressor_rounding[j]) * std::abs(point[j]);
    }
    if (std::abs(residual) + error > strips.allowance(row, levels) * (1 - double_error(2 * n + 4)))
      doubtful.push_back(row / premises.output_count);
  }
  make_distinct(doubtful);
  return doubtful.size() <= outliers;
}

Matrix attained_points(const Premises& premises, std::size_t outliers, const Vector& center,
                       const Box& enclosure, const Matrix& hints) {
  const Matrix directions = axis_directions(premises.dimension());
  const Premises own = premises.on_one_thread();
  Matrix ends(directions.size());
  premises.context.parallel_for(ends.size(), [&](std::size_t side) {
    const Vector& direction = directions[side];
    const auto consider = [&](const Vector& found) {
      const Vector point = inside_prior(found, own.prior);
      if ((ends[side].empty() || dot(direction, point) > dot(direction, ends[side])) &&
          is_proved_feasible(own, outliers, point)) {
        ends[side] = point;
      }
    };
    const auto aside_at = [&](VectorView point) {
      SampleList broken = own.broken_samples(point);
      broken.resize(std::min(broken.size(), outliers));
      return broken;
    };
    Matrix starts;
    if (!center.empty()) starts.push_back(center);
    if (!center.empty() && outliers > 0)
      starts.push_back(along_ray(own, outliers, center, direction, enclosure));
    if (side < hints.size() && !hints[side].empty()) starts.push_back(hints[side]);
    for (const Vector& start : starts) {
      consider(start);
      if (const auto found = climb_from(own, outliers, direction, start, aside_at))
        consider(*found);
    }
  });
  if (!center.empty() && is_proved_feasible(premises, outliers, center)) ends.push_back(center);
  std::erase(ends, Vector());
  return ends;
}

}  // namespace hullfit::solve
