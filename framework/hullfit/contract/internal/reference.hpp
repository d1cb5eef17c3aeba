#pragma once

#include <hullfit/contract/exact_set.hpp>

namespace hullfit::contract {

/// What is known of a problem's answer without any estimator.
struct Reference {
  /// Those in which a set's support is asked for: both ways along each axis, and then others.
  Matrix directions;
  ExactSet known;
  /// Whether `known` reaches as far as the feasible set along the directions.
  bool is_whole = false;
  /// Doubles that are proved to fit. Most are at or near the feasible set's edge.
  Matrix points;
  /// So badly scaled or conditioned that only a certified answer has to be right.
  bool is_hard = false;
};

/// Where the feasible set cannot be had exactly, it is explored from `truth`, which may be empty.
Reference reference_for(const Problem& problem, const Vector& truth);

}  // namespace hullfit::contract
