#include "corner_cache.hpp"

#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/dense.hpp>

#include "kernels.hpp"

namespace hullfit::solve {
namespace {

/// Every query scans them all, which must stay cheaper than an LP.
constexpr std::size_t most_corners = 2048;
/// With more variables the corners are too many for a direction to meet a known one.
constexpr std::size_t most_variables = 8;

}  // namespace

LpSolution CornerCache::maximize(const LinearProgram& program, VectorView objective) {
  const std::size_t n = objective.size();
  if (!corners_.empty()) {
    const std::size_t panel_count = (corners_.size() + panel_rows - 1) / panel_rows;
    const std::size_t farthest =
        kernels().most_violated(panels_.data(), panel_count, n, objective.data());
    const Corner& corner = corners_[std::min(farthest, corners_.size() - 1)];
    Vector multipliers(n);
    for (std::size_t j = 0; j < n; ++j)
      add_scaled(multipliers, objective[j], VectorView(corner.inverse).subspan(j * n, n));
    if (std::all_of(multipliers.begin(), multipliers.end(),
                    [](double each) { return each >= 0; })) {
      const LpSolution& known = corner.solution;
      return {LpStatus::optimal, known.point, dot(objective, known.point), known.rows,
              std::move(multipliers)};
    }
  }
  LpSolution solution = program.maximize(objective);
  if (solution.status == LpStatus::optimal && solution.rows.size() == n && n <= most_variables &&
      corners_.size() < most_corners) {
    remember(program, solution);
  }
  return solution;
}

void CornerCache::remember(const LinearProgram& program, const LpSolution& solution) {
  const std::size_t n = solution.point.size();
  Matrix normals;
  for (const std::size_t row : solution.rows) normals.push_back(program.row(row).normal);
  Vector inverse = flatten(normals);
  if (invert(inverse, n) == 0 || !std::isfinite(norm(inverse))) return;
  const std::size_t slot = corners_.size() % panel_rows;
  if (slot == 0) {
    panels_.resize(panels_.size() + n * panel_rows, 0);
    panels_.resize(panels_.size() + panel_rows, no_limit);
  }
  double* const entries = &panels_[panels_.size() - (n + 1) * panel_rows + slot];
  for (std::size_t j = 0; j <= n; ++j) entries[j * panel_rows] = j < n ? solution.point[j] : 0;
  corners_.push_back({solution, std::move(inverse)});
}

}  // namespace hullfit::solve
