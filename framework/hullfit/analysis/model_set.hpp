#pragma once

#include <hullfit/sdk/set.hpp>

namespace hullfit::analysis {

/// The models of a set of constant parameters that is not empty.
struct ModelSet {
  const Set& set;
  /// The set's bounds, or narrower ones that hold as well.
  Box bounds;
  /// The point that stands for the set, which need not lie in it.
  Vector estimate;
  /// Points that are known to lie in it. There need be none.
  Matrix attained;
};

}  // namespace hullfit::analysis
