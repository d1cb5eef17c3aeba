#pragma once

#include <hullfit/sdk/set.hpp>
#include <hullfit/solve/least_squares_fit.hpp>

namespace hullfit::analysis {

/// A constant method's set, with what it was estimated from.
struct FittedSet {
  const Set& set;
  const Problem& problem;
  const solve::LeastSquaresFit& least_squares;
  /// The set's bounds within the prior.
  const Box& bounds;
  /// Finite points that may lie in the set, the likeliest first. There need be none.
  Matrix starts;

  /// Whether a point lies in the set, its bounds and the prior.
  bool admits(VectorView point) const;
};

/// The admitted point with the least sum of squared errors, each divided by its bound; empty if
/// none is found. With outliers or uncertain regressors it is the best feasible point that a local
/// search finds, and the sum is over the samples that the point explains.
Vector best_point(const FittedSet& fitted, const Context& context);

/// How many samples a point fails to explain, by more than rounding. 0 if no row has a bound.
std::size_t count_misses(const Problem& problem, VectorView point);

}  // namespace hullfit::analysis
