#pragma once

#include <hullfit/sdk/set.hpp>
#include <hullfit/solve/linear_program.hpp>

namespace hullfit::search {

/// The shadow of a bounded set on some of its coordinates, closed in on from both sides by support
/// alone: a support value gives a side around it, and the slopes of the support a point within.
class SupportHull {
 public:
  /// The set must outlive it.
  SupportHull(const Set& set, std::vector<std::size_t> coordinates);

  struct Side {
    Halfspace halfspace;
    /// From the middle of the set, in the same unit.
    double distance = 0;
  };
  /// Those found since the last call.
  std::vector<Side> take_sides();

  /// Adds the side with this normal, and returns a point of the set near it, if it finds one.
  Vector probe(const Vector& normal);

  /// Adds sides and points until the point's shadow lies among the points, or beyond or within
  /// `margin` of a side, as a share of the side's distance. Returns a point of the set's convex
  /// hull with the same shadow in the first case, and otherwise nothing.
  Vector locate(VectorView point, double margin);

  /// How many support queries it has made, or done the like of.
  std::size_t query_count() const { return query_count_; }

 private:
  double support(const Vector& normal);
  /// In coordinates in which the shadow is about round, from its middle.
  Vector shadow_of(VectorView point) const;
  Vector farthest_point(const Vector& normal, double distance);
  void add_point(Vector point);

  const Set& set_;
  /// Directions that see the whole set as round, and the axes that go with them.
  Matrix directions_;
  Matrix axes_;
  /// The same for the shadow.
  Matrix shadow_directions_;
  Vector middle_;
  Matrix points_;
  /// d·shadow ≤ 1 for each point, after the rows of some far walls.
  solve::LinearProgram polar_;
  std::vector<Side> sides_;
  std::size_t query_count_ = 0;
};

}  // namespace hullfit::search
