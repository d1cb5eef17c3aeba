#include <hullfit/analysis/best_point.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/solve/arithmetic.hpp>

#include "internal/local_search.hpp"
#include "internal/misfit.hpp"

namespace hullfit::analysis {
namespace {

/// If a step of this share of the way to a better fit leaves the set, the point is on its edge.
constexpr double probing_share = 1e-3;
/// Enough to find an edge to nine digits.
constexpr int edge_bisections = 30;

/// The farthest admitted point that bisection finds on the way from an admitted one.
Vector advance(const FittedSet& fitted, Vector inside, Vector goal) {
  if (fitted.admits(goal)) return goal;
  for (int step = 0; step < edge_bisections; ++step) {
    Vector middle = between(inside, goal, 0.5);
    (fitted.admits(middle) ? inside : goal) = std::move(middle);
  }
  return inside;
}

Vector first_admitted(const FittedSet& fitted, const Matrix& points) {
  for (const Vector& point : points) {
    if (Vector inside = clamped(point, fitted.bounds); fitted.admits(inside)) return inside;
  }
  return {};
}

/// Where the set ends at the rows, they give the answer exactly and quickly. A set that reaches
/// beyond them is known only by its support.
Vector best_of_convex(const FittedSet& fitted, Demands demands, const Context& context) {
  const solve::Frame& frame = fitted.least_squares.frame;
  const ConstrainedFit ideal = fit_within(demands, frame, context);
  if (ideal.meets_demands && fitted.admits(ideal.point)) return ideal.point;
  demands.set = &fitted.set;
  Vector inside;
  if (fitted.problem.noise_bound()) {
    demands.guide = &fitted.problem;
    inside = first_admitted(fitted, {fit_within(demands, frame, context).point});
    if (!inside.empty() && !fitted.admits(between(inside, ideal.point, probing_share)))
      return inside;
    demands.guide = nullptr;
  }
  Vector goal = fit_within(demands, frame, context).point;
  if (fitted.admits(goal)) return goal;
  if (inside.empty()) inside = first_admitted(fitted, fitted.starts);
  return inside.empty() ? inside : advance(fitted, inside, goal);
}

}  // namespace

bool FittedSet::admits(VectorView point) const {
  const auto holds = [](Interval side, double value) {
    return std::isfinite(value) && side.contains(value);
  };
  return std::ranges::equal(bounds, point, holds) && set.contains(point) &&
         (!problem.prior_set() || problem.prior_set()->contains(point));
}

Vector best_point(const FittedSet& fitted, const Context& context) {
  const StandardArithmetic standard;
  const Problem& problem = fitted.problem;
  const Demands limits = Demands::within(fitted.bounds, problem);
  if (problem.outlier_count() == 0 && problem.regressor_bounds().empty())
    return best_of_convex(fitted, limits, context);
  Vector found = first_admitted(
      fitted, search_locally(problem, limits, fitted.least_squares.frame, fitted.starts, context));
  if (!found.empty()) return found;
  // The set may be a convex one around the feasible points, so lying in it is not enough.
  Matrix feasible = fitted.starts;
  std::erase_if(feasible,
                [&](const Vector& start) { return !Misfit(problem, start).is_feasible(); });
  return first_admitted(fitted, feasible);
}

std::size_t count_misses(const Problem& problem, VectorView point) {
  if (!problem.noise_bound() && problem.regressor_bounds().empty()) return 0;
  return problem.sample_count() - Misfit(problem, point).explained_count();
}

}  // namespace hullfit::analysis
