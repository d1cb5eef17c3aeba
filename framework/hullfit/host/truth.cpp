#include <fmt/core.h>

#include <algorithm>
#include <hullfit/expression/function.hpp>
#include <hullfit/host/truth.hpp>

namespace hullfit::host {
namespace {

const Node& truth_node(const Pipeline& pipeline) {
  return pipeline.tree.at("study", "").at("truth", "");
}

/// Within rounding, since the truth's decimals are not doubles.
bool meets(const Constraint& constraint, VectorView truth) {
  Box around;
  for (const double value : truth) around.push_back({next_down(value), next_up(value)});
  const auto [range, defined] = expression::image_of(constraint.function, around);
  return defined != expression::Defined::nowhere && range.lower <= 0 &&
         (!constraint.is_equality || range.upper >= 0);
}

void require_admitted(const Pipeline& pipeline, const Dataset& dataset, VectorView truth) {
  for (const Constraint& constraint : dataset.problem().constraints()) {
    if (!meets(constraint, truth))
      truth_node(pipeline).fail(
          fmt::format("the truth breaks the constraint '{}'", constraint.text));
  }
  for (std::size_t j = 0; j < truth.size(); ++j) {
    if (dataset.stated_prior[j].contains(truth[j])) continue;
    truth_node(pipeline).fail(fmt::format("the truth {} = {} lies outside its prior",
                                          dataset.model.parameters[j], truth[j]));
  }
}

}  // namespace

Vector truth_of(const StudySpec& study, const model::Model& model) {
  Vector truth;
  for (const std::string& name : model.parameters) {
    const auto found =
        std::ranges::find_if(study.truth, [&](const auto& each) { return each.name.text == name; });
    if (found == study.truth.end())
      study.truth.front().name.fail(
          fmt::format("study.truth has no value for the parameter '{}'", name));
    truth.push_back(found->entry);
  }
  return truth;
}

Dataset simulate_dataset(const GridPoint& point, const model::Model& model,
                         const data::Table& table, std::size_t seed, const Context& context) {
  const Pipeline& pipeline = point.pipeline;
  const Noise& noise = pipeline.noise;
  if (noise.margin) {
    pipeline.tree.at("noise", "")
        .at("bound", "")
        .fail(
            "errors are simulated within noise.bound, and 'auto' gives them no size; give a bound, "
            "or remove study.truth to sweep the measured data");
  }
  if (!model.equations.front().high && !model.energy && model.accuracies.empty() &&
      !noise.stated.regressors && noise.stated.regressors_by_parameter.empty())
    truth_node(pipeline).fail("errors are simulated within noise.bound; give one");
  const model::Synthesis synthesis{
      .truth = truth_of(point.study, model),
      .errors = point.study.errors,
      .seed = seed,
      .rows = pipeline.data.rows,
      .held_out = held_out_rows(pipeline, table),
      .outlier_count = [&](std::size_t sample_count) {
        return noise.outlier_share ? noise.outlier_share->of(sample_count) : noise.stated.outliers;
      }};
  Dataset dataset =
      build_dataset(pipeline, model::synthesize(model, table, synthesis, context), context);
  require_admitted(pipeline, dataset, synthesis.truth);
  // Samples may have been left out since the share was counted.
  if (noise.outlier_share && !dataset.training.undecided_rows.empty())
    truth_node(pipeline).fail(
        "rounding left rows out, which changes a share of outliers; give their number");
  return dataset;
}

void require_in_saved_priors(const Plan& plan, VectorView truth) {
  for (const Step& step : plan.steps) {
    if (!truth.empty() && step.saved_prior && !step.saved_prior->set->contains(truth))
      throw InputError(fmt::format("the truth lies outside the saved prior of '{}'", step.name));
  }
}

bool holds(const Outcome& outcome, VectorView truth) {
  return outcome.has_set() && std::ranges::equal(outcome.bounds, truth, &Interval::contains) &&
         outcome.estimate.set->contains(truth);
}

}  // namespace hullfit::host
