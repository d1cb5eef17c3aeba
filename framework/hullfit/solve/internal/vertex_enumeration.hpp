#pragma once

#include <hullfit/solve/region.hpp>

namespace hullfit::solve {

/// The vertices and volume of a bounded, well-rounded polytope with the origin strictly inside.
/// `blur` is the offsets' relative rounding. Nothing if Qhull fails or the vertices are too many.
std::optional<Geometry> enumerate_vertices(const std::vector<Halfspace>& halfspaces, double blur,
                                           const Context& context);

}  // namespace hullfit::solve
