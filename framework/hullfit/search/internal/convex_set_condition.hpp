#pragma once

#include <hullfit/sdk/set.hpp>
#include <hullfit/search/condition.hpp>

namespace hullfit::search {

/// That the first coordinates lie in a set. Its cuts are those of the set's polyhedron, and with
/// `asks_support` further ones wherever that is not exact. They close in on the convex hull.
std::shared_ptr<Condition> convex_set_condition(std::shared_ptr<const Set> set, bool asks_support);

}  // namespace hullfit::search
