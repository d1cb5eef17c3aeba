#include "energy_ellipsoid.hpp"

#include <hullfit/sets/box_set.hpp>
#include <hullfit/sets/clipped_set.hpp>
#include <hullfit/sets/ellipsoid_set.hpp>
#include <hullfit/sets/estimates.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/consistency.hpp>

namespace hullfit::ellipsoid {

using solve::Wide;

double weighted_energy(const Column& bound, const Column& weights) {
  Wide square = 0;
  for (std::size_t row = 0; row < bound.size(); ++row) {
    const Wide weighted = static_cast<Wide>(bound[row]) * weights[row];
    square += weighted * weighted;
  }
  return solve::round_up(std::sqrt(square) * (1 + solve::wide_error(bound.size())));
}

// ‖r − Bz‖ ≤ E + drift, and ‖r − Bz‖² ≥ α² − 2·gradient·‖z‖ + (1 − skew)·‖z‖².
Radius energy_radius(const solve::BoundedFit& fit, double energy, bool subtract_residual) {
  energy *= 1 + 4 * unit_roundoff;
  const double drift = fit.drift(energy);
  if (drift == infinity) return {infinity, 0};
  const Wide error = solve::wide_error(0);
  const Wide allowed = static_cast<Wide>(energy) + drift;
  const Wide available =
      (allowed * allowed + 2.0L * fit.gradient * fit.reach(energy)) * (1 + error);
  const Wide spent =
      static_cast<Wide>(fit.residual_norm.lower) * fit.residual_norm.lower * (1 - error);
  if (available < spent) return {-1, 0};
  const Wide square = (subtract_residual ? available - spent : available) / (1.0L - fit.skew);
  const Wide rounding =
      available - static_cast<Wide>(energy) * energy * (1 - 32.0L * unit_roundoff);
  return {solve::round_up(std::sqrt(square) * (1 + error)),
          static_cast<double>(std::sqrt(2 * rounding))};
}

Estimate estimate_ellipsoid(const Problem& problem, const solve::BoundedFit& fit, Radius radius) {
  if (radius.value == infinity) {
    return {.set = std::make_shared<sets::BoxSet>(problem.prior()),
            .certified = true,
            .notes = {sets::describe_near_dependence()}};
  }
  const bool full_rank = fit.frame.rank == problem.parameter_count();
  const auto set = std::make_shared<sets::EllipsoidSet>(fit.frame, radius.value, radius.rounding);
  Estimate estimate{.set = sets::clip(set, problem.prior()), .certified = true};
  const Box& prior = problem.prior();
  if (full_rank && std::equal(prior.begin(), prior.end(), fit.frame.origin.begin(),
                              [](Interval side, double value) { return side.contains(value); })) {
    estimate.center = fit.frame.origin;
  }
  estimate.tight = estimate.set == set && !problem.prior_set();
  if (!is_bounded(estimate.set->bounds())) {
    estimate.notes = sets::describe_free_axes(problem, fit.frame.free_axes());
  }
  return estimate;
}

Conflict energy_conflict(const Problem& problem, const solve::BoundedFit& fit,
                         const Context& context) {
  const double energy = *problem.energy_bound();
  const solve::Strips strips = solve::Strips::of(problem);
  Vector squares(problem.sample_count());
  for (std::size_t row = 0; row < strips.size(); ++row) {
    squares[row / problem.output_count()] += std::pow(strips.residual(row, fit.frame.origin), 2);
  }
  // The best-fitting samples come first, and so are the first to be dropped.
  std::vector<std::size_t> samples(squares.size());
  std::iota(samples.begin(), samples.end(), 0);
  std::stable_sort(samples.begin(), samples.end(),
                   [&](std::size_t a, std::size_t b) { return squares[a] < squares[b]; });
  const auto conflicts = [&](const std::vector<std::size_t>& chosen) {
    const Problem part = problem.select(chosen);
    const solve::BoundedFit own =
        solve::bounded_fit(part, Column::constant(1, part.row_count()), context);
    return energy_radius(own, energy, true).value < 0;
  };
  return {solve::shrink_conflict(std::move(samples), conflicts), fit.residual_norm.upper / energy};
}

}  // namespace hullfit::ellipsoid
