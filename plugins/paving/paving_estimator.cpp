#include "paving_estimator.hpp"

namespace hullfit::paving {
namespace {

/// Past this many, a cell's 2n LPs are so slow that the search would only hold up a comparison.
constexpr std::size_t most_linear_parameters = 12;

}  // namespace

PavingEstimator::PavingEstimator()
    : Estimator({
          .name = "paving",
          .summary = "proved bounds for a model or constraints that are not linear",
          .honours = {Assumption::noise_bound, Assumption::regressor_bounds, Assumption::outliers,
                      Assumption::several_outputs, Assumption::prior, Assumption::nonlinear,
                      Assumption::constraints},
          .needs_one_of = {Assumption::noise_bound},
          .options = search::effort_options({}),
          .preference = 5,
          .extensions = Value::Map{{"concurrent", true}},
      }) {}

std::optional<std::string> PavingEstimator::do_refusal(const Problem& problem,
                                                       const Options& options) const {
  const bool is_linear =
      !problem.nonlinear() && std::ranges::all_of(problem.constraints(), &Constraint::is_linear);
  if (is_linear && problem.parameter_count() > most_linear_parameters) {
    return "a linear problem of more than " + std::to_string(most_linear_parameters) +
           " parameters is left to the methods that are exact and far quicker for it";
  }
  return Estimator::do_refusal(problem, options);
}

}  // namespace hullfit::paving
