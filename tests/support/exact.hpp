#pragma once

// The feasible set of a small problem in exact rational arithmetic, sharing no code with the
// solvers.

#include <hullfit/sdk/problem.hpp>
#include <optional>

namespace hullfit::testing {

/// For each direction, the tightest doubles around the exact range of direction·θ over the feasible
/// set of the problem's doubles; nothing if that set is empty. It honours the noise bound,
/// regressor bounds and the prior box.
std::optional<Box> exact_ranges(const Problem& problem, const Matrix& directions);
std::optional<Box> exact_hull(const Problem& problem);

}  // namespace hullfit::testing
