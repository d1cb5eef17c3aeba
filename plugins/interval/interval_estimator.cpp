#include "interval_estimator.hpp"

#include <hullfit/sets/estimates.hpp>
#include <hullfit/solve/linear_constraints.hpp>
#include <hullfit/solve/region.hpp>

#include "blocks.hpp"

namespace hullfit::interval {
namespace {

std::optional<BlockPlan> plan_of(const Problem& problem, const Options& options) {
  const std::string& method = options["method"].text();
  if (method == "exact") return std::nullopt;
  return BlockPlan::choose(problem, method == "sliding", options["solver"].text());
}

}  // namespace

IntervalEstimator::IntervalEstimator()
    : Estimator({
          .name = "interval",
          .summary = "exact intervals when the regressors are measured with error too",
          .honours = {Assumption::noise_bound, Assumption::regressor_bounds, Assumption::outliers,
                      Assumption::several_outputs, Assumption::prior, Assumption::constraints},
          .needs_one_of = {Assumption::noise_bound, Assumption::regressor_bounds},
          .options = {{.name = "method",
                       .help = "exact: the true hull over all rows; blocks, sliding: the "
                               "intersection over disjoint or all windows of n rows",
                       .types = {OptionType::choice},
                       .default_value = "exact",
                       .choices = {"exact", "blocks", "sliding"}},
                      {.name = "solver",
                       .help = "for blocks and sliding, how each square system is bounded; auto "
                               "takes the sharpest that stays quick",
                       .types = {OptionType::choice},
                       .default_value = "auto",
                       .choices = {"auto", "rohn", "overbound", "overbound-fast"}},
                      {.name = "budget",
                       .help = "for exact, the sign patterns that may be tried, or with "
                               "noise.outliers a tenth of the LPs for each bound; past it the "
                               "intervals are outer bounds",
                       .types = {OptionType::integer},
                       .default_value = solve::default_orthant_budget,
                       .range = {0, 1e6}}},
          .preference = 40,
          .extensions = Value::Map{{"concurrent", true}},
      }) {}

std::optional<std::string> IntervalEstimator::do_refusal(const Problem& problem,
                                                         const Options& options) const {
  const std::optional<BlockPlan> plan = plan_of(problem, options);
  if (plan && problem.outlier_count() > 0) return "only method exact can honour noise.outliers";
  if (plan && !problem.constraints().empty()) return "only method exact can honour constraints";
  return plan ? block_refusal(problem, *plan) : solve::nonlinear_constraint_refusal(problem);
}

Estimate IntervalEstimator::do_estimate(const Problem& problem, const Options& options,
                                        const Context& context) const {
  if (const auto plan = plan_of(problem, options))
    return estimate_by_blocks(problem, *plan, context);
  // Each default then stands for the other.
  const std::size_t factor = problem.outlier_count() > 0
                                 ? solve::default_outlier_budget / solve::default_orthant_budget
                                 : 1;
  return sets::estimate_feasible_set(problem, factor * options["budget"].count(), context);
}

}  // namespace hullfit::interval
