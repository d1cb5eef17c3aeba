#pragma once

#include <functional>
#include <hullfit/sdk/geometry.hpp>

namespace hullfit::search {

/// Independent directions that see a bounded shape as about round: it is about 1 wide along each,
/// and no combination of two finds it much thinner. `width(direction)` measures the shape, and
/// `bounds` holds it.
Matrix round_directions(const Box& bounds, const std::function<double(const Vector&)>& width);

}  // namespace hullfit::search
