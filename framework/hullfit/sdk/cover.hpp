#pragma once

#include <hullfit/sdk/geometry.hpp>
#include <string_view>
#include <vector>

namespace hullfit {

/// A convex set: the part of a box within some half-spaces.
struct ConvexCell {
  Box box;
  std::vector<Halfspace> halfspaces;
};

/// The name of a `Set::extension`: a `const std::vector<ConvexCell>*` whose union holds a set that
/// is not convex, and is near it.
inline constexpr std::string_view cover_extension = "cover";

}  // namespace hullfit
