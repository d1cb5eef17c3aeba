#pragma once

#include <hullfit/search/images.hpp>

#include "mapping.hpp"

namespace hullfit::search {

/// As `Images::range`. It stops once each end seems within `tolerance` of the width, and makes no
/// node past `work_limit`.
Images::Range image_range(CellTree& tree, Mapping& mapping, const Box& inputs, double added_width,
                          double tolerance, std::size_t work_limit);

}  // namespace hullfit::search
