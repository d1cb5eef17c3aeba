#include <hullfit/expression/interval.hpp>
#include <hullfit/solve/linear_constraints.hpp>

namespace hullfit::solve {

std::vector<RoundedHalfspace> constraint_sides(const Problem& problem) {
  std::vector<RoundedHalfspace> sides;
  for (const Constraint& constraint : problem.constraints()) {
    if (!constraint.is_linear()) continue;
    RoundedHalfspace side{{{}, -constraint.offset.lower}, {}};
    for (const Interval coefficient : constraint.coefficients) {
      side.nominal.normal.push_back(coefficient.midpoint());
      side.spread.push_back(expression::radius_about(coefficient, coefficient.midpoint()));
    }
    sides.push_back(side);
    if (!constraint.is_equality) continue;
    for (double& entry : side.nominal.normal) entry = -entry;
    side.nominal.offset = constraint.offset.upper;
    sides.push_back(std::move(side));
  }
  return sides;
}

std::optional<std::string> nonlinear_constraint_refusal(const Problem& problem) {
  for (const Constraint& constraint : problem.constraints()) {
    if (!constraint.is_linear())
      return "it takes only linear constraints, which '" + constraint.text + "' is not";
  }
  return std::nullopt;
}

}  // namespace hullfit::solve
