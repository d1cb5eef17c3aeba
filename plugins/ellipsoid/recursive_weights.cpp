#include "recursive_weights.hpp"

#include <hullfit/solve/arithmetic.hpp>

namespace hullfit::ellipsoid {
namespace {

// Any weights give a valid ellipsoid, so these limits decide only how small it gets.

/// A level that falls to this share in one step is mostly cancellation.
constexpr double least_level_share = 1e-9;
/// Keeps the weighted sums of squares far from overflow.
constexpr double largest_weight = 1e100;

/// The w ≥ 0 that minimises the volume after a row with error e, across which the ellipsoid reaches
/// √g: the root of (n − 1)w² + (2n − 1 − g + e²)w + n(1 − e²) − g. Both are in units of ε.
double least_volume_weight(double n, double g, double e) {
  // A strip far narrower than the ellipsoid is taken in over several passes.
  constexpr double largest = 1e4;
  const double linear = 2 * n - 1 - g + e * e;
  const double constant = n * (1 - e * e) - g;
  if (constant >= 0) return 0;
  const double denominator = linear + std::sqrt(linear * linear - 4 * (n - 1) * constant);
  return denominator * largest > -2 * constant ? -2 * constant / denominator : largest;
}

Column extended(const Column& column, const Vector& more) {
  Vector values(column.size());
  for (std::size_t row = 0; row < values.size(); ++row) values[row] = column[row];
  values.insert(values.end(), more.begin(), more.end());
  return values;
}

}  // namespace

Vector recursive_weights(const solve::Strips& strips, const Column& reciprocal_bounds,
                         const solve::Frame& frame, double radius, std::size_t passes,
                         const Context& context) {
  const std::size_t n = frame.origin.size();
  // The ellipsoid is (z − center)ᵀ·shape⁻¹·(z − center) ≤ level.
  Matrix shape = solve::identity(n);
  Vector center(n);
  double level = radius * radius;
  Vector weights(strips.size(), 1);
  Vector x(n);
  Vector normal(n);
  Vector gain(n);
  for (std::size_t step = 0; step < passes * strips.size(); ++step) {
    const std::size_t row = step % strips.size();
    if (step % 65536 == 0) {
      context.progress("updating the ellipsoid",
                       static_cast<double>(step) / static_cast<double>(passes * strips.size()));
    }
    for (std::size_t j = 0; j < n; ++j) x[j] = strips.regressors[j][row] * reciprocal_bounds[row];
    for (std::size_t k = 0; k < n; ++k) normal[k] = solve::dot(x, frame.axes[k]);
    for (std::size_t k = 0; k < n; ++k) gain[k] = solve::dot(shape[k], normal);
    const double spread = solve::dot(normal, gain);
    const double error =
        strips.residual(row, frame.origin) * reciprocal_bounds[row] - solve::dot(normal, center);
    if (!(spread > 0)) continue;
    const double relative = least_volume_weight(static_cast<double>(n), spread * level, error);
    if (relative == 0) continue;
    const double weight = relative / spread;
    const double next_level = level + weight * (1 - error * error / (1 + relative));
    // The ellipsoid has shrunk to nothing, or so far that doubles cannot follow.
    if (!(next_level > least_level_share * level && weight < largest_weight)) break;
    level = next_level;
    weights[row] += weight;
    solve::add_scaled(center, weight * error / (1 + relative), gain);
    for (std::size_t k = 0; k < n; ++k)
      solve::add_scaled(shape[k], -weight * gain[k] / (1 + relative), gain);
  }
  return weights;
}

Problem with_prior_as_rows(const Problem& problem) {
  const std::size_t n = problem.parameter_count();
  Matrix axes(n);
  Vector middles;
  Vector half_widths;
  for (std::size_t j = 0; j < n; ++j) {
    const Interval side = problem.prior()[j];
    if (!side.is_bounded()) continue;
    for (std::size_t k = 0; k < n; ++k) axes[k].push_back(k == j ? 1 : 0);
    middles.push_back(side.midpoint());
    half_widths.push_back(
        next_up(std::max(side.upper - middles.back(), middles.back() - side.lower)));
  }
  if (middles.empty()) return problem;
  std::vector<Column> regressors;
  regressors.reserve(n);
  for (std::size_t k = 0; k < n; ++k)
    regressors.push_back(extended(problem.regressors()[k], axes[k]));
  return Problem(problem.parameter_names(), std::move(regressors),
                 extended(problem.outputs(), middles))
      .set_noise_bound(extended(*problem.noise_bound(), half_widths))
      .set_rounding(problem.regressor_rounding(), problem.output_rounding());
}

}  // namespace hullfit::ellipsoid
