// Makes a fitted band hold exactly what the solver made it hold to a tolerance.
#include "band_rounding.hpp"

#include <hullfit/solve/arithmetic.hpp>

namespace hullfit::solve {
namespace {

Interval limit_of(const BandProblem& problem, std::size_t level) {
  return problem.limits.empty() ? Interval{0, infinity} : problem.limits[level];
}

VectorView on_levels(const Halfspace& constraint, const Band& band) {
  return VectorView(constraint.normal).subspan(band.center.size());
}

/// What a constraint leaves for the levels.
double allowance_of(const Halfspace& constraint, const Band& band) {
  return constraint.offset - dot(band.center, constraint.normal);
}

}  // namespace

void pull_inside(const BandProblem& problem, Band& band) {
  for (const Halfspace& constraint : problem.constraints) {
    const VectorView normal = VectorView(constraint.normal).first(band.center.size());
    if (std::count(normal.begin(), normal.end(), 0.0) + 1 != std::ssize(normal) ||
        allowance_of(constraint, band) >= 0)
      continue;
    for (std::size_t j = 0; j < normal.size(); ++j) {
      if (normal[j] != 0) band.center[j] = constraint.offset / normal[j];
    }
  }
  for (const Halfspace& constraint : problem.constraints) {
    const VectorView weights = on_levels(constraint, band);
    const double used = dot(weights, band.levels);
    const double allowed = std::max(allowance_of(constraint, band), 0.0);
    for (std::size_t j = 0; j < weights.size() && used > allowed; ++j) {
      if (weights[j] > 0)
        band.levels[j] = std::max(band.levels[j] * (allowed / used), limit_of(problem, j).lower);
    }
  }
}

double room_of(const BandProblem& problem, const Band& band, std::size_t level) {
  double room = limit_of(problem, level).upper - band.levels[level];
  for (const Halfspace& constraint : problem.constraints) {
    const VectorView weights = on_levels(constraint, band);
    if (weights[level] > 0)
      room = std::min(
          room, (allowance_of(constraint, band) - dot(weights, band.levels)) / weights[level]);
  }
  return std::max(room, 0.0);
}

void cover_rounding(const BandProblem& problem, Band& band, const Context& context) {
  const Strips& strips = problem.strips;
  // Twice the rounding of a row's sum: half for the scan's own, and half to leave as a margin.
  const double tolerance = 2 * double_error(band.center.size() + band.levels.size());
  for (const std::size_t row :
       broken_rows(strips, {band.center, band.levels}, -tolerance, context)) {
    double size = std::abs(strips.outputs[row]) + strips.allowance(row, band.levels);
    for (std::size_t j = 0; j < band.center.size(); ++j) {
      size += std::abs(strips.regressors[j][row] * band.center[j]);
    }
    const double shortfall = std::abs(strips.residual(row, band.center)) -
                             strips.allowance(row, band.levels) + tolerance * size / 2;
    if (shortfall <= 0) continue;
    // Raise the level that already carries most of this row, and so changes least in proportion.
    std::optional<std::size_t> chosen;
    double largest = 0;
    for (std::size_t j = 0; j < band.levels.size(); ++j) {
      const double spread = std::abs(strips.spreads[j][row]);
      if (spread == 0 || shortfall / spread > room_of(problem, band, j)) continue;
      if (spread * band.levels[j] < largest) continue;
      largest = spread * band.levels[j];
      chosen = j;
    }
    if (chosen) band.levels[*chosen] += shortfall / std::abs(strips.spreads[*chosen][row]);
  }
}

}  // namespace hullfit::solve
