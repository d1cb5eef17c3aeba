#pragma once

#include <hullfit/sdk/estimator.hpp>
#include <hullfit/solve/frame.hpp>

namespace hullfit::ellipsoid {

/// Fogel and Huang's optimal bounding ellipsoid, as weights.
///
/// Every ellipsoid of the recursion is Σ qᵢ·(eᵢ/εᵢ)² ≤ Σ qᵢ, and any q ≥ 0 gives a valid one. So
/// the recursion only chooses q, and its rounding cannot spoil the bound. It starts from q = 1: the
/// ball of `radius` in the full-rank `frame` of the fit weighted by `reciprocal_bounds`.
Vector recursive_weights(const solve::Strips& strips, const Column& reciprocal_bounds,
                         const solve::Frame& frame, double radius, std::size_t passes,
                         const Context& context);

/// The problem with each finite side of its prior as one more row.
Problem with_prior_as_rows(const Problem& problem);

}  // namespace hullfit::ellipsoid
