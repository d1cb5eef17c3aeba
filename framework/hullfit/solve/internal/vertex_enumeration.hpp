#pragma once

#include <hullfit/solve/region.hpp>

namespace hullfit::solve {

/// The vertices and volume of a bounded, well-rounded polytope with the origin strictly inside.
/// `relative_offset_error` bounds each offset's rounding, as a share of that offset. Nothing if
/// Qhull fails or the vertices are too many.
std::optional<Geometry> enumerate_vertices(const std::vector<Halfspace>& halfspaces,
                                           double relative_offset_error, const Context& context);

}  // namespace hullfit::solve
