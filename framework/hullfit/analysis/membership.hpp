#pragma once

#include <hullfit/sdk/set.hpp>
#include <hullfit/solve/frame.hpp>
#include <memory>

namespace hullfit::analysis {

class Separator;

/// Membership in a set's convex hull, from its support alone. A point is refused only for a
/// half-space that separates it by more than rounding. Of an unbounded set only the box is known.
class HullMembership {
 public:
  /// The set must outlive it.
  explicit HullMembership(const Set& set);
  ~HullMembership();

  bool may_contain(VectorView point) const;

 private:
  const Set& set_;
  /// The set is about round in it, and `directions_` give its coordinates.
  solve::Frame frame_;
  Matrix directions_;
  /// It knows points all around the set. Each query starts from a copy, so none depends on another.
  std::unique_ptr<Separator> primed_;
};

}  // namespace hullfit::analysis
