#pragma once

#include <hullfit/sdk/set.hpp>
#include <hullfit/solve/frame.hpp>

namespace hullfit::analysis {

/// Finds half-spaces between a set and points outside it, from the set's support alone. The slope
/// of the support is a point of the set, and Wolfe's method finds the nearest among their mixtures.
class Separator {
 public:
  /// Both must outlive it. Distances are those of the frame.
  Separator(const Set& set, const solve::Frame& frame);

  /// A half-space that holds the set but not the point, which is given in the frame. Nothing if the
  /// set's convex hull holds the point, if the set is unbounded, or once the work is used up.
  std::optional<Halfspace> separate(VectorView coordinates);

 private:
  Halfspace touching(VectorView direction) const;
  /// The support along a direction of the frame, in its coordinates.
  double reach(VectorView direction) const;
  bool add_farthest_point(Vector direction);

  const Set& set_;
  const solve::Frame& frame_;
  /// The inverse of the frame's axes; empty if it has none.
  Vector inverse_;
  Matrix points_;
};

}  // namespace hullfit::analysis
