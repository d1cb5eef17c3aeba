#pragma once

#include <hullfit/sdk/set.hpp>
#include <hullfit/solve/region.hpp>

#include "tilt.hpp"

namespace hullfit::search::output_error {

/// Weights g, with g₀ = 1, for the newest equation and those before it.
struct Weighting {
  Vector weights;
  /// Entry p is at least |(c∗g)ₚ|, which multiplies the error of the reading p rows back. Entry 0,
  /// for the newest reading, is zero.
  Vector noise_gains;
};

/// A convex part of a set, within which F changes little.
struct Slice {
  std::shared_ptr<solve::Polytope> polytope;
  Box bounds;
  /// A point of the polytope; empty if none is known.
  Vector inner_point;
  Parallelotope range;
  /// That under which the earlier errors count least.
  Weighting weighting;
};

/// No weighting is longer than this.
inline constexpr std::size_t most_weights = 4096;

/// They cover the set. Nothing if its F is unbounded.
std::optional<std::vector<Slice>> slices_of(const Set& set, std::size_t order);

}  // namespace hullfit::search::output_error
