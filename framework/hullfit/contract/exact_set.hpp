#pragma once

// The feasible set of a small problem's doubles in rational arithmetic. It shares no code with the
// solvers, and does not read a prior set.

#include <hullfit/sdk/problem.hpp>

namespace hullfit::contract {

/// Rational points of a feasible set, and rays along which it has no end.
class ExactSet {
 public:
  /// The corners and rays of a convex part of it, to the nearest doubles or the next.
  struct Piece {
    Matrix corners;
    Matrix rays;
  };

  /// The whole set, if it is a union of few polyhedra. Under an energy bound alone it is an
  /// ellipsoid, of which this has the points that reach farthest along `directions`.
  static std::optional<ExactSet> of(const Problem& problem, const Matrix& directions = {});
  /// Just these points.
  explicit ExactSet(const Matrix& points);
  ExactSet() = default;

  const std::vector<Piece>& pieces() const { return pieces_; }
  bool is_empty() const { return pieces_.empty(); }

  /// The least double that direction·θ does not exceed.
  double support(VectorView direction) const;
  Interval range(VectorView direction) const;

 private:
  struct Numbers;
  explicit ExactSet(Numbers numbers);

  std::shared_ptr<const Numbers> numbers_;
  std::vector<Piece> pieces_;
};

}  // namespace hullfit::contract
