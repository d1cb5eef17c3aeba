#pragma once

// What can be proved about a problem's feasible set with little work, and with no estimator.

#include <hullfit/sdk/estimate.hpp>
#include <hullfit/sdk/problem.hpp>

namespace hullfit::analysis {

struct SecondOpinion {
  /// Given if it is proved that nothing fits.
  std::optional<Conflict> conflict;
  /// Holds the feasible set.
  Box bounds;
  /// Points that should be feasible, the deepest first. `proved_near` tells.
  Matrix points;
};

/// Whether the feasible set is a polytope, for which a second opinion is exact.
bool is_polytope(const Problem& problem);

/// A search, where one is needed, begins at the `starts`.
SecondOpinion second_opinion(const Problem& problem, const Matrix& starts, const Context& context);

/// A little way towards `inner`, if that is given, since no point on a set's edge can be proved.
Vector nudged(const Vector& point, const Vector& inner);

/// Points at or near this one that fit all that the problem states but a prior set, in spite of
/// rounding. There may be none.
Matrix proved_near(const Problem& problem, const Vector& point, const Context& context);

}  // namespace hullfit::analysis
