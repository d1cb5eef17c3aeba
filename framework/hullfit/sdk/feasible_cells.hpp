#pragma once

#include <hullfit/sdk/problem.hpp>
#include <string_view>
#include <vector>

namespace hullfit {

/// A set that is the feasible points of a problem within some boxes.
struct FeasibleCells {
  Problem problem;
  /// Boxes of the parameters, which may overlap.
  std::vector<Box> cells;
  /// Some points of the set; there may be none.
  Matrix points;
  /// Whether the set's support is as near to it as its bounds are, so that no search need follow.
  bool has_sharp_support = false;
  /// False if the problem has lost some samples of the one that was fitted, and so is looser.
  bool is_complete = true;
};

/// The name of a `Set::extension`: a `const FeasibleCells*` that is the set. Support tells only of
/// a set's convex hull; with this, bands and derived quantities follow its true shape.
inline constexpr std::string_view feasible_cells_extension = "feasible-cells";

}  // namespace hullfit
