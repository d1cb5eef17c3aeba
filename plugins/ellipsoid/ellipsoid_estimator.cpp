#include "ellipsoid_estimator.hpp"

#include <fmt/core.h>

#include <hullfit/sets/estimates.hpp>
#include <hullfit/solve/consistency.hpp>

#include "energy_ellipsoid.hpp"
#include "online_ellipsoid.hpp"
#include "recursion.hpp"

namespace hullfit::ellipsoid {
namespace {

/// The minimax fit is an ordinary floating-point result, so a note needs more than this excess.
constexpr double scale_accuracy = 1e-6;

void add_details(Estimate& estimate, const solve::BoundedFit& fit, double energy) {
  estimate.details.set("least_squares", fit.frame.origin)
      .set("residual_norm", fit.residual_norm.midpoint())
      .set("energy", energy);
}

Estimate from_energy(const Problem& problem, bool exact, const Context& context) {
  const double energy = *problem.energy_bound();
  const solve::BoundedFit fit =
      solve::bounded_fit(problem, Column::constant(1, problem.row_count()), context);
  const Radius radius = energy_radius(fit, energy, exact);
  Estimate estimate =
      radius.value >= 0
          ? estimate_ellipsoid(problem, fit, radius)
          : Estimate{.conflict = energy_conflict(problem, fit, context), .certified = true};
  estimate.tight = estimate.conflict || (estimate.tight && exact && !problem.noise_bound());
  if (problem.noise_bound()) {
    estimate.notes.emplace_back(
        "With noise.energy given, this method does not use noise.bound, so its set is an outer "
        "bound.");
  }
  add_details(estimate, fit, energy);
  return estimate;
}

Estimate from_bound(const Problem& problem, bool subtract_residual, const Context& context) {
  const Column weights = solve::reciprocal_bounds(solve::Strips::of(problem), exact_row_share);
  const double energy = weighted_energy(*problem.noise_bound(), weights);
  const solve::BoundedFit fit = solve::bounded_fit(problem, weights, context);
  const Radius radius = energy_radius(fit, energy, subtract_residual);
  Estimate estimate{.tight = true, .certified = true};
  if (radius.value >= 0) {
    estimate = estimate_ellipsoid(problem, fit, radius);
    estimate.tight = false;
  }
  if (!estimate.set || is_empty(estimate.set->bounds())) {
    estimate.conflict = solve::find_conflict(problem, context);
  } else if (const double scale = solve::minimax_fit(problem, context).scale;
             scale > 1 + scale_accuracy && radius.value < infinity) {
    estimate.notes.push_back(
        fmt::format("No parameter vector meets noise.bound on every row (it would have to be "
                    "{:.4g} times as wide), "
                    "so this set holds only under the energy that the bound implies.",
                    scale));
  }
  add_details(estimate, fit, energy);
  return estimate;
}

Estimate from_recursion(const Problem& problem, std::size_t passes, const Context& context) {
  if (auto empty = sets::estimate_if_empty(problem, context)) return std::move(*empty);
  const auto [weights, fit, radius, rows_used] =
      run_recursion(rows_and_prior(problem), passes, context);
  if (radius.value < 0) {
    return {.conflict = solve::find_conflict(problem, context), .tight = true, .certified = true};
  }
  Estimate estimate = estimate_ellipsoid(problem, fit, radius);
  estimate.tight = false;
  estimate.details.set("rows_used", rows_used);
  if (problem.energy_bound()) {
    estimate.notes.emplace_back(
        "The recursion does not use noise.energy, so its set is an outer bound.");
  }
  return estimate;
}

}  // namespace

EllipsoidEstimator::EllipsoidEstimator()
    : Estimator({
          .name = "ellipsoid",
          .summary = "an ellipsoid from a bound on the errors' energy, or around the polytope",
          .honours = {Assumption::noise_bound, Assumption::energy_bound,
                      Assumption::several_outputs, Assumption::prior},
          .needs_one_of = {Assumption::noise_bound, Assumption::energy_bound},
          .options = {{.name = "method",
                       .help = "eus: around least squares; fps: exact for an energy bound; "
                               "recursive: shrunk row by row, for noise.bound",
                       .types = {OptionType::choice},
                       .default_value = "eus",
                       .choices = {"eus", "fps", "recursive"}},
                      {.name = "passes",
                       .help = "how often the recursive method goes through the rows",
                       .types = {OptionType::integer},
                       .default_value = 1,
                       .range = {1, 10'000}}},
          .preference = 30,
          .extensions = Value::Map{{"concurrent", true}},
      }) {}

std::optional<std::string> EllipsoidEstimator::do_refusal(const Problem& problem,
                                                          const Options& options) const {
  if (options["method"].text() == "recursive" && !problem.noise_bound()) {
    return "method recursive needs noise.bound; for noise.energy use method fps";
  }
  return std::nullopt;
}

Estimate EllipsoidEstimator::do_estimate(const Problem& problem, const Options& options,
                                         const Context& context) const {
  const std::string& method = options["method"].text();
  if (method == "recursive") return from_recursion(problem, options["passes"].count(), context);
  if (problem.energy_bound()) return from_energy(problem, method == "fps", context);
  return from_bound(problem, method == "fps", context);
}

std::unique_ptr<OnlineFit> EllipsoidEstimator::start(const Problem& problem, const Options& options,
                                                     const Drift& drift,
                                                     const Context& context) const {
  if (options["method"].text() != "recursive") return nullptr;
  return start_online_ellipsoid(problem, options["passes"].count(), drift, context);
}

}  // namespace hullfit::ellipsoid
