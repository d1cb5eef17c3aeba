#include "polytope_estimator.hpp"

#include <hullfit/sets/estimates.hpp>
#include <hullfit/solve/linear_constraints.hpp>
#include <hullfit/solve/online_hull.hpp>
#include <hullfit/solve/region.hpp>

#include "least_squares_zonotope.hpp"

namespace hullfit::polytope {

PolytopeEstimator::PolytopeEstimator()
    : Estimator({
          .name = "polytope",
          .summary = "the exact feasible set when each error is bounded",
          .honours = {Assumption::noise_bound, Assumption::outliers, Assumption::several_outputs,
                      Assumption::prior, Assumption::constraints},
          .needs_one_of = {Assumption::noise_bound},
          .options = {{.name = "method",
                       .help = "fps: every parameter vector that fits; eus: the wider set in which "
                               "least squares places it",
                       .types = {OptionType::choice},
                       .default_value = "fps",
                       .choices = {"fps", "eus"}},
                      {.name = "budget",
                       .help = "with noise.outliers, the LPs allowed for each bound; past it the "
                               "bound is an outer one",
                       .types = {OptionType::integer},
                       .default_value = solve::default_outlier_budget,
                       .range = {1, 1e9}}},
          .preference = 50,
          .extensions = Value::Map{{"concurrent", true}},
      }) {}

std::optional<std::string> PolytopeEstimator::do_refusal(const Problem& problem,
                                                         const Options& options) const {
  if (options["method"].text() == "eus" && problem.outlier_count() > 0) {
    return "method eus cannot honour noise.outliers; use method fps";
  }
  if (options["method"].text() == "eus" && !problem.constraints().empty())
    return "method eus cannot honour constraints; use method fps";
  return solve::nonlinear_constraint_refusal(problem);
}

Estimate PolytopeEstimator::do_estimate(const Problem& problem, const Options& options,
                                        const Context& context) const {
  if (options["method"].text() == "fps") {
    return sets::estimate_feasible_set(problem, options["budget"].count(), context);
  }
  if (auto empty = sets::estimate_if_empty(problem, context)) return std::move(*empty);
  return estimate_least_squares_zonotope(problem, context);
}

std::unique_ptr<OnlineFit> PolytopeEstimator::start(const Problem& problem, const Options& options,
                                                    const Drift& drift,
                                                    const Context& context) const {
  if (options["method"].text() != "fps") return nullptr;
  return solve::start_online_hull(problem, drift, context);
}

}  // namespace hullfit::polytope
