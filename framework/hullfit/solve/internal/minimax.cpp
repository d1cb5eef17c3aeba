#include "minimax.hpp"

#include <hullfit/solve/band.hpp>

namespace hullfit::solve {

Minimax minimax_fit(const Premises& premises, std::vector<std::size_t> seed_rows) {
  const Strips& strips = premises.strips;
  BandProblem band_problem{.strips = strips,
                           .regressor_rounding = premises.regressor_rounding,
                           .output_rounding = premises.output_rounding,
                           .cost = {1},
                           .constraints = box_sides(premises.prior),
                           .frame = premises.frame,
                           .seeds = std::move(seed_rows)};
  band_problem.strips.spreads = {strips.bound};
  band_problem.strips.bound = Column::constant(0, strips.size());
  std::vector<Halfspace>& constraints = band_problem.constraints;
  for (const Constraint& each : premises.halfspaces)
    constraints.push_back({each.normal, each.offset});
  for (Halfspace& constraint : constraints) constraint.normal.push_back(0);

  const Band band = fit_band(band_problem, premises.context);
  Minimax result{.point = band.center};
  for (const std::size_t row : band.rows) result.samples.push_back(row / premises.output_count);
  make_distinct(result.samples);
  if (!band.feasible) return result;
  // The LP's rows are widened for rounding; the scale is that of the rows as they are.
  result.scale = band.levels.front();
  for (const std::size_t row : band.rows) {
    const double bound = strips.bound[row];
    if (bound == 0) continue;
    result.scale = std::max(result.scale, std::abs(strips.residual(row, band.center)) / bound);
  }
  return result;
}

}  // namespace hullfit::solve
