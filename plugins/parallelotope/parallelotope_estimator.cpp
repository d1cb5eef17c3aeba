#include "parallelotope_estimator.hpp"

#include <fmt/core.h>

#include <hullfit/sets/directions.hpp>
#include <hullfit/sets/estimates.hpp>

#include "band_model.hpp"
#include "sweep.hpp"

namespace hullfit::parallelotope {

ParallelotopeEstimator::ParallelotopeEstimator()
    : Estimator({
          .name = "parallelotope",
          .summary = "the smallest parallelotope that varying parameters stay in, for one output",
          .meaning = Meaning::varying,
          .honours = {Assumption::noise_bound, Assumption::prior},
          .options =
              {{.name = "shape",
                .help = "free: a size λ for each direction; scaled: one λ for all",
                .types = {OptionType::choice},
                .default_value = "free",
                .choices = {"free", "scaled"}},
               sets::directions_option(),
               {.name = "center",
                .help = "how the centre is chosen, or the centre itself",
                .types = {OptionType::choice, OptionType::vector},
                .default_value = "most-precise",
                .choices = {"most-precise", "least-squares", "minimax", "least-absolute"}},
               {.name = "delta",
                .help = "the bound δ on the additive error: estimated, the pipeline's noise.bound, "
                        "or given",
                .types = {OptionType::choice, OptionType::number},
                .default_value = "estimate",
                .choices = {"estimate", "noise"},
                .range = {0, infinity}},
               {.name = "sweep",
                .help = "at how many values of δ to trace λ and J; also draws the maps Θ⁺ and Θ⁻",
                .types = {OptionType::integer},
                .default_value = 0,
                .range = {0, 1000}}},
          .preference = 20,
          .extensions = Value::Map{{"concurrent", true}},
      }) {}

std::optional<std::string> ParallelotopeEstimator::do_refusal(const Problem& problem,
                                                              const Options& options) const {
  const std::size_t n = problem.parameter_count();
  if (options["delta"] == Value("noise") && !problem.noise_bound())
    return "delta: noise needs noise.bound";
  if (options["center"].is_list() && options["center"].list().size() != n) {
    return fmt::format("option 'center' has {} numbers for {} parameters",
                       options["center"].list().size(), n);
  }
  return sets::directions_fault("directions", options["directions"], n, "parameter");
}

Estimate ParallelotopeEstimator::do_estimate(const Problem& problem, const Options& options,
                                             const Context& context) const {
  const BandModel model(problem, options, context);
  const solve::Band band = model.fit();
  if (!band.feasible) {
    return {.conflict = Conflict{band.rows},
            .notes = {"No set with the given δ, directions, centre and prior explains every row."}};
  }
  const bool stated_noise = options["delta"] == Value("noise");
  Estimate estimate =
      sets::estimate_varying_set(problem, band, model.generators(band),
                                 stated_noise ? Matrix{} : Matrix{{model.delta(band)}}, false);
  estimate.details.set("lambda", model.lambda(band))
      .set("delta", model.delta(band))
      .set("criterion", model.criterion(band));
  estimate.extensions.set("decision_variables", model.decision_variables());
  if (problem.noise_bound() && !stated_noise) {
    estimate.notes.emplace_back(
        "It has its own δ in place of noise.bound; the option delta: noise would use the bound.");
  }
  if (const std::size_t steps = options["sweep"].count(); steps > 0)
    add_sweep(estimate, problem, model, steps, context);
  return estimate;
}

}  // namespace hullfit::parallelotope
