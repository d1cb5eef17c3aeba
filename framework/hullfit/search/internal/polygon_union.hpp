#pragma once

#include <hullfit/sdk/geometry.hpp>

namespace hullfit::search {

/// Few polygons that cover some convex ones, with no edge where two of those overlap. They meet
/// only along vertical lines, where the shape forks. Gaps up to `least_gap` high are filled.
std::vector<Polygon> polygon_union(const std::vector<Polygon>& convex, double least_gap);

}  // namespace hullfit::search
