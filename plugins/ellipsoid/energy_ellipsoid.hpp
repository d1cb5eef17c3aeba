#pragma once

#include <hullfit/sdk/estimator.hpp>
#include <hullfit/solve/least_squares_bound.hpp>

namespace hullfit::ellipsoid {

/// A row with a bound of zero is taken to have this share of the usual bound, which only widens it.
inline constexpr double exact_row_share = 1e-4;

/// An upper bound on the norm of errors within their bounds, after weighting.
double weighted_energy(const Column& bound, const Column& weights);

/// The radius, in the fit's frame, of a ball that holds every θ whose weighted error is at most the
/// energy in norm.
struct Radius {
  /// Negative if there is provably no such θ; infinite if rounding rules out any bound.
  double value = 0;
  /// What rounding alone could have made it.
  double rounding = 0;
};

/// √(E² − α²) for the residual norm α, or E without `subtract_residual`, widened for rounding.
Radius energy_radius(const solve::BoundedFit& fit, double energy, bool subtract_residual);

/// The ellipsoid of a radius that is not negative, within the problem's prior.
Estimate estimate_ellipsoid(const Problem& problem, const solve::BoundedFit& fit, Radius radius);

/// For a problem whose least-squares residual exceeds its energy bound.
Conflict energy_conflict(const Problem& problem, const solve::BoundedFit& fit,
                         const Context& context);

}  // namespace hullfit::ellipsoid
