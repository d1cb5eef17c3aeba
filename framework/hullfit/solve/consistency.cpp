#include <hullfit/solve/consistency.hpp>
#include <hullfit/solve/region.hpp>

#include "internal/local_search.hpp"
#include "internal/minimax.hpp"
#include "internal/unions.hpp"

namespace hullfit::solve {
namespace {

/// Past this many times the guess, a bound has swallowed all digits of data of the guess's size.
constexpr double most_growth = 1e18;
/// Bisection stops at this relative width, which is finer than the scale is ever shown.
constexpr double scale_precision = 1e-9;
/// Ends a bisection towards zero, whose relative width never shrinks.
constexpr int most_bisections = 100;
/// The work allowed for shrinking a conflict. Past it the samples still conflict, but are not
/// fewest.
constexpr int most_trials = 3000;
constexpr double most_samples_tried = 3e7;

Column times(const Column& column, double factor) {
  if (column.is_constant()) return Column::constant(column[0] * factor, column.size());
  return scaled({column.data(), column.size()}, factor);
}

Problem with_bounds_scaled(Problem problem, double factor) {
  if (problem.noise_bound()) problem.set_noise_bound(times(*problem.noise_bound(), factor));
  std::vector<Column> bounds = problem.regressor_bounds();
  for (Column& bound : bounds) bound = times(bound, factor);
  return problem.set_regressor_bounds(std::move(bounds));
}

bool is_shown_empty(const Problem& problem, const Context& context) {
  // These searches come by the dozen, so each gets a smaller budget.
  const std::size_t budget =
      problem.outlier_count() > 0 ? default_outlier_budget / 4 : default_orthant_budget / 4;
  return make_union(problem, budget, context)->is_empty();
}

/// A factor on all the bounds at which a robust fit explains all but the outliers.
double fitting_scale(const Problem& problem, const Context& context) {
  const std::shared_ptr<const Premises> premises = Premises::of(problem, context);
  const Vector point = robust_fit(*premises, problem.outlier_count()).point;
  if (point.empty()) return infinity;
  const Vector levels = premises->levels_at(point);
  Vector scales(problem.sample_count());
  for (std::size_t row = 0; row < problem.row_count(); ++row) {
    const double residual = std::abs(premises->strips.residual(row, point));
    double& worst = scales[row / problem.output_count()];
    if (residual > 0) worst = std::max(worst, residual / premises->strips.allowance(row, levels));
  }
  std::sort(scales.begin(), scales.end(), std::greater<>());
  return scales.at(problem.outlier_count());
}

Column plus(const Column& column, double amount) {
  if (column.is_constant()) return Column::constant(column[0] + amount, column.size());
  Vector sums(column.size());
  for (std::size_t row = 0; row < sums.size(); ++row) sums[row] = column[row] + amount;
  return sums;
}

}  // namespace

Minimax minimax_fit(const Problem& problem, const Context& context,
                    std::vector<std::size_t> seed_rows) {
  return minimax_fit(*Premises::of(problem, context), std::move(seed_rows));
}

double least_consistent(const std::function<Problem(double)>& problem_at, double guess,
                        const Context& context) {
  const auto fits = [&](double scale) { return !is_shown_empty(problem_at(scale), context); };
  double low = 0;
  double high = guess;
  while (!fits(high)) {
    low = high;
    high *= 4;
    if (high > most_growth * guess) return infinity;
  }
  if (low == 0 && fits(0)) return 0;
  for (int step = 0; step < most_bisections && high - low > scale_precision * high; ++step) {
    const double middle = (low + high) / 2;
    (fits(middle) ? high : low) = middle;
  }
  return high;
}

double least_added_bound(const Problem& problem, const Context& context) {
  const Column stated = Strips::of(problem).bound;
  if (!is_small_search(problem.outlier_count(), problem.parameter_count())) {
    const RobustFit fit = robust_fit(*Premises::of(problem, context), problem.outlier_count(),
                                     Column::constant(1, problem.row_count()));
    return std::max(fit.shortfall, 0.0);
  }
  Problem plain = problem;
  plain.set_noise_bound(1.0).set_regressor_bounds({}).set_outlier_count(0);
  const double minimax = minimax_fit(plain, context).scale;
  const bool is_plain =
      stated.is_constant() && problem.regressor_bounds().empty() && problem.outlier_count() == 0;
  if (is_plain || minimax == 0 || minimax == infinity) return std::max(minimax - stated[0], 0.0);
  return least_consistent(
      [&](double amount) { return Problem(problem).set_noise_bound(plus(stated, amount)); },
      minimax, context);
}

// Tries to drop ever smaller stretches: about k·log N trials for a conflict of k samples.
std::vector<std::size_t> shrink_conflict(
    std::vector<std::size_t> samples,
    const std::function<bool(const std::vector<std::size_t>&)>& conflicts) {
  double tried = 0;
  int trials = 0;
  for (std::size_t stretch = samples.size(); stretch > 1;) {
    stretch = (stretch + 1) / 2;
    for (std::size_t first = 0;
         first < samples.size() && ++trials < most_trials && tried < most_samples_tried;) {
      std::vector<std::size_t> rest = samples;
      const auto from = rest.begin() + static_cast<std::ptrdiff_t>(first);
      rest.erase(from, from + static_cast<std::ptrdiff_t>(std::min(stretch, rest.size() - first)));
      tried += static_cast<double>(rest.size());
      if (!rest.empty() && conflicts(rest)) {
        samples = std::move(rest);
      } else {
        first += stretch;
      }
    }
  }
  std::sort(samples.begin(), samples.end());
  return samples;
}

Conflict find_conflict(const Problem& problem, const Context& context) {
  if (problem.regressor_bounds().empty() && problem.outlier_count() == 0) {
    Minimax fit = minimax_fit(problem, context);
    return {std::move(fit.samples), fit.scale};
  }
  context.progress("explaining the conflict", 0);
  // With many outliers a conflict takes hundreds of samples, which would tell the user nothing.
  if (!is_small_search(problem.outlier_count(), problem.parameter_count()))
    return {{}, fitting_scale(problem, context)};
  const double scale = least_consistent(
      [&](double factor) { return with_bounds_scaled(problem, factor); }, 1, context);
  std::vector<std::size_t> samples(problem.sample_count());
  std::iota(samples.begin(), samples.end(), 0);
  const auto conflicts = [&](const std::vector<std::size_t>& chosen) {
    return is_shown_empty(problem.select(chosen), context);
  };
  // Where the smaller budget cannot show the conflict again, it has no scale or samples to offer.
  if (scale <= 1) return {};
  return {shrink_conflict(std::move(samples), conflicts), scale};
}

}  // namespace hullfit::solve
