#include "output_error_estimator.hpp"

namespace hullfit::output_error {
namespace {

constexpr search::Effort default_effort{.tolerance = 0.03, .budget = 500};
/// Each step of the search passes over all rows, so the budget counts for each this many.
constexpr double rows_per_budget = 10'000;

std::vector<Option> own_options() {
  std::vector<Option> options = search::effort_options(default_effort);
  std::ranges::find(options, "budget", &Option::name)->help +=
      ". Past 10,000 rows it grows with them";
  return options;
}

}  // namespace

OutputErrorEstimator::OutputErrorEstimator()
    : Estimator({
          .name = "output-error",
          .summary = "proved bounds for a dynamic model whose output is read with bounded errors",
          .honours = {Assumption::noise_bound, Assumption::prior, Assumption::constraints,
                      Assumption::output_error},
          .needs_one_of = {Assumption::noise_bound},
          .options = own_options(),
          .preference = 10,
          .extensions = Value::Map{{"concurrent", true}},
      }) {}

Estimate OutputErrorEstimator::do_estimate(const Problem& problem, const Options& options,
                                           const Context& context) const {
  search::Effort effort = search::effort_of(options);
  effort.budget *= std::max(1.0, static_cast<double>(problem.row_count()) / rows_per_budget);
  return search::estimate(problem, effort, context);
}

std::optional<std::string> OutputErrorEstimator::do_refusal(const Problem& problem,
                                                            const Options& options) const {
  if (!problem.output_error()) return "it needs an output-error model (model.oe, or fit --oe)";
  if (problem.energy_bound()) return "it does not honour noise.energy";
  return Estimator::do_refusal(problem, options);
}

}  // namespace hullfit::output_error
