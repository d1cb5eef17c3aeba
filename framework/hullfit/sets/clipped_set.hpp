#pragma once

#include <hullfit/sdk/set.hpp>
#include <memory>

namespace hullfit::sets {

/// The name of a `Set::extension`: the `const Set*` of which a clipped set is a part.
inline constexpr std::string_view unclipped_extension = "unclipped";

/// The part of a set within a box, such as a prior; the set itself if the box does not cut it.
/// Its support is the lesser of the two supports, which is an outer bound. It saves as the set
/// does, with the box under `within`.
std::shared_ptr<const Set> clip(std::shared_ptr<const Set> set, const Box& box);

}  // namespace hullfit::sets
