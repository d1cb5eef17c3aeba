#pragma once

#include <hullfit/sdk/set.hpp>
#include <memory>

namespace hullfit::sets {

/// The part of a set within a box, such as a prior; the set itself if the box does not cut it.
/// Its support is the lesser of the two supports, which is an outer bound. It saves as the set
/// does, with the box under `within`.
std::shared_ptr<const Set> clip(std::shared_ptr<const Set> set, const Box& box);

}  // namespace hullfit::sets
