#pragma once

#include <hullfit/search/images.hpp>

#include "mapping.hpp"

namespace hullfit::search {

struct RangeQuery {
  const Box& inputs;
  /// As in `Images::range`.
  double added_width;
  /// It stops once each end seems within this share of the width…
  double tolerance;
  /// …and makes no node past this.
  std::size_t work_limit;
};

struct Extremes {
  Images::Range range;
  /// For the lower and the upper end, about where the function has it; may be empty.
  std::array<Vector, 2> points;
};

Extremes image_range(CellTree& tree, Mapping& mapping, const RangeQuery& query);

}  // namespace hullfit::search
