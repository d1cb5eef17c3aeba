// Makes an empty or unbounded result useful.
#include <fmt/core.h>

#include <hullfit/report/numbers.hpp>
#include <hullfit/report/summary.hpp>
#include <hullfit/text/names.hpp>

namespace hullfit::report {
namespace {

/// The setting that would just fit, where the noise is stated as one number.
std::string fitting_setting(const host::Run& run, double scale) {
  const model::NoiseSpec& noise = run.pipeline.noise.stated;
  if (!noise.columns.empty() || !run.dataset.problem().regressor_bounds().empty() ||
      !noise.bound_by_output.empty())
    return {};
  if (noise.energy && !noise.bound && !run.dataset.auto_bound) {
    return fmt::format(" (noise.energy: {})", rounded_up(*noise.energy * scale, 5));
  }
  if (noise.energy || !noise.bound || noise.bound->low) return {};
  const std::optional<double> bound = host::parse_number(noise.bound->high.text);
  return bound ? fmt::format(" (noise.bound: {})", rounded_up(*bound * scale, 5)) : "";
}

/// Sentences on the rows to blame and what would help, each after a space.
std::string describe(const Conflict& conflict, const host::Run& run, bool has_prior_set,
                     Meaning meaning) {
  const Problem& problem = run.dataset.problem();
  std::vector<std::string> given;
  if (has_prior_set || !run.pipeline.prior.empty()) given.emplace_back("the prior");
  if (!problem.constraints().empty()) given.emplace_back("the constraints");
  const std::string limits = given.empty() ? "" : " within " + text::list_names(given);
  std::string text;
  std::vector<std::string> rows;
  rows.reserve(conflict.samples.size());
  for (const std::size_t sample : conflict.samples)
    rows.push_back(run.dataset.name_row(problem.data_row(sample)));
  if (!rows.empty()) {
    text += fmt::format(" Row{} {} cannot hold{}{}.", rows.size() > 1 ? "s" : "",
                        text::list_names(rows), rows.size() > 1 ? " together" : "", limits);
  } else if (!problem.constraints().empty() && conflict.scale == infinity) {
    text += " The constraints may be the cause.";
  }
  if (conflict.scale < infinity) {
    text += fmt::format(" All rows would fit with bounds {} times as wide{}.",
                        rounded_up(conflict.scale, 5), fitting_setting(run, conflict.scale));
  }
  if (meaning == Meaning::constant && problem.noise_bound()) {
    text += fmt::format(" Check the model{} and the bounds, or try 'bound: auto'{}.",
                        problem.nonlinear() ? ", the prior" : "",
                        problem.output_error() ? "" : " or noise.outliers");
  }
  return text;
}

}  // namespace

std::string explain_conflict(const host::Run& run) {
  return "No parameter value fits the data." +
         describe(*run.conflict, run, false, Meaning::constant);
}

std::string explain(const host::Outcome& outcome, const host::Run& run) {
  if (outcome.status == host::Status::failed) return outcome.message;
  if (outcome.status == host::Status::empty) {
    return "The set is empty: no parameter value fits the data." +
           describe(*outcome.estimate.conflict, run,
                    outcome.step.prior_step || outcome.step.saved_prior, outcome.meaning());
  }
  std::vector<std::string> names;
  for (std::size_t j = 0; j < outcome.bounds.size(); ++j) {
    if (!outcome.bounds[j].is_bounded()) names.push_back(run.dataset.model.parameters[j]);
  }
  return fmt::format(
      "{} {}. Add rows that vary more, drop a term, or give a prior.",
      outcome.estimate.tight ? "The set is unbounded in" : "No finite bound is proved for",
      text::list_names(names));
}

}  // namespace hullfit::report
