#pragma once

#include <hullfit/solve/region.hpp>

namespace hullfit::solve {

/// Those of a problem's linear constraints, two for an equality. The regions, the minimax fit and
/// the conflicts of this library all honour them, and pass over the other constraints.
std::vector<RoundedHalfspace> constraint_sides(const Problem& problem);

/// A refusal that names a constraint which is not linear; nothing if all are.
std::optional<std::string> nonlinear_constraint_refusal(const Problem& problem);

}  // namespace hullfit::solve
