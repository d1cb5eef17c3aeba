// How the intervals change as rows are added.
#include <hullfit/analysis/linearization.hpp>
#include <hullfit/analysis/stopwatch.hpp>

#include "figures.hpp"

namespace hullfit::report {
namespace {

constexpr int step_count = 14;
/// For one estimator's repeated runs.
constexpr double rerun_seconds = 0.5;
/// A search over more outliers is slowest on few rows, where any of them may be one.
constexpr std::size_t most_outliers = 5;

struct Stage {
  std::size_t samples = 0;
  Box bounds;
};

std::vector<Stage> stages_of(const host::Outcome& outcome, const Context& context) {
  const Problem& problem = *outcome.problem;
  const std::size_t total = problem.sample_count();
  const std::size_t fewest =
      problem.parameter_count() / problem.output_count() + problem.outlier_count() + 1;
  const SetEstimator& estimator = *outcome.step.plugin.estimator;
  const analysis::Stopwatch stopwatch;
  std::vector<Stage> stages;
  std::size_t last = 0;
  for (int step = 0; step < step_count && stopwatch.seconds() < rerun_seconds; ++step) {
    const double growth = std::pow(static_cast<double>(total) / static_cast<double>(fewest),
                                   static_cast<double>(step) / step_count);
    const auto count = static_cast<std::size_t>(static_cast<double>(fewest) * growth);
    if (count == last || count >= total) continue;
    last = count;
    const Problem part = problem.slice(0, count);
    if (estimator.refusal(part, outcome.step.options)) continue;
    const Estimate estimate = estimator.estimate(part, outcome.step.options, context);
    if (estimate.set) stages.push_back({count, intersect(estimate.set->bounds(), problem.prior())});
  }
  stages.push_back({total, outcome.bounds});
  return stages;
}

}  // namespace

void draw_convergence(Scene& scene, const ChartSink& sink) {
  const std::vector<std::string>& names = scene.run.dataset.model.parameters;
  std::vector<Chart> charts(
      names.size(),
      {.x_label = "rows used", .window = {empty_interval, empty_interval}, .logarithmic_x = true});
  for (const Subject& subject : scene.subjects) {
    scene.context.progress("running on fewer rows", 0);
    std::vector<Stage> stages;
    // A search is slowest on few rows, which leave it the whole prior to go through.
    if (subject.is_varying() || analysis::needs_search(*subject.outcome->problem)) continue;
    if (subject.outcome->problem->outlier_count() > most_outliers) {
      scene.remarks.push_back(subject.name() + " has too many outliers to be run on fewer rows.");
      continue;
    }
    scene.ask(subject, [&] { stages = stages_of(*subject.outcome, scene.context); });
    for (std::size_t j = 0; j < names.size() && stages.size() > 1; ++j) {
      Layer layer{subject.name(), Mark::line, subject.color, {{}, {}}};
      for (std::size_t i = 0; i < stages.size(); ++i) {
        const double x = std::log10(static_cast<double>(stages[i].samples));
        const Interval side = stages[i].bounds[j];
        layer.paths[0].push_back({x, side.lower});
        layer.paths[1].push_back({x, side.upper});
        include(charts[j].window.x, x);
        // The first intervals are so wide that they would flatten the rest.
        if (side.width() > 12 * stages.back().bounds[j].width() && i + 2 < stages.size()) continue;
        include(charts[j].window.y, side.lower);
        include(charts[j].window.y, side.upper);
      }
      charts[j].layers.push_back(std::move(layer));
    }
  }
  for (std::size_t j = 0; j < names.size(); ++j) {
    Chart& chart = charts[j];
    if (chart.window.y.is_empty()) continue;
    chart.title = names[j] + " as rows are added";
    chart.y_label = names[j];
    chart.window = {padded(chart.window.x, 0.02), padded(chart.window.y, 0.15)};
    if (!sink(chart)) return;
  }
}

}  // namespace hullfit::report
