// Interval bars, and the plots that plugins supply.
#include <fmt/core.h>

#include "figures.hpp"
#include "pieces.hpp"

namespace hullfit::report {
namespace {

Interval interval_at(const host::Outcome& outcome, std::size_t index) {
  return index < outcome.bounds.size() ? outcome.bounds[index]
                                       : outcome.derived[index - outcome.bounds.size()];
}

/// A subject's bar at height y, with what is known of the points inside it.
void add_bar(Chart& chart, const Subject& subject, std::size_t index, double y) {
  const host::Outcome& outcome = *subject.outcome;
  const Interval interval = interval_at(outcome, index);
  const auto bar = [&](Interval span) { return Polygon{{span.lower, y}, {span.upper, y}}; };
  const auto once = [&](const std::string& name) {
    return std::ranges::count(chart.layers, name, &Layer::name) == 0 ? name : "";
  };
  if (const std::vector<Piece> pieces = pieces_of(outcome);
      !pieces.empty() && index < outcome.bounds.size()) {
    chart.layers.push_back({{}, Mark::line, subject.color, {bar(interval)}});
    Layer layer{once("separate pieces"), Mark::bar, subject.color};
    for (const Piece& piece : pieces) layer.paths.push_back(bar(piece.bounds[index]));
    chart.layers.push_back(std::move(layer));
  } else if (subject.is_varying() && interval.is_bounded()) {
    chart.layers.push_back(
        {{}, Mark::region, subject.color, {rectangle(interval, {y - 0.2, y + 0.2})}});
  } else if (outcome.attained && !outcome.estimate.tight && index < outcome.attained->hull.size()) {
    chart.layers.push_back({.name = once("outer"),
                            .mark = Mark::bar,
                            .color = subject.color,
                            .paths = {bar(interval)},
                            .pale = true});
    chart.layers.push_back(
        {once("attained"), Mark::bar, subject.color, {bar(outcome.attained->hull[index])}});
  } else {
    chart.layers.push_back({{}, Mark::bar, subject.color, {bar(interval)}});
  }
  if (index < outcome.point.size() && interval != Interval()) {
    const double x = outcome.point[index];
    chart.layers.push_back({{}, Mark::line, text_color, {{{x, y - 0.35}, {x, y + 0.35}}}});
  }
}

Chart interval_chart(const std::string& title, const Scene& scene, std::size_t index) {
  const auto count = static_cast<double>(scene.subjects.size());
  Chart chart{.title = title,
              .window = {view_of(scene, index), {-0.7, count - 0.3}},
              .is_x_endless = true,
              .size = {380, 66 + 20 * count}};
  for (auto subject = scene.subjects.rbegin(); subject != scene.subjects.rend(); ++subject) {
    add_bar(chart, *subject, index, static_cast<double>(chart.categories.size()));
    chart.categories.push_back(subject->name());
    chart.is_x_endless = chart.is_x_endless && interval_at(*subject->outcome, index) == Interval();
  }
  return chart;
}

/// The size that the data suggest for a parameter.
double natural_size(const Problem& problem, std::size_t parameter) {
  if (problem.nonlinear()) return 1;
  double output = 0;
  double regressor = 0;
  for (std::size_t row = 0; row < problem.row_count(); ++row) {
    output = std::max(output, std::abs(problem.outputs()[row]));
    regressor = std::max(regressor, std::abs(problem.regressors()[parameter][row]));
  }
  return output > 0 && regressor > 0 ? output / regressor : 1;
}

}  // namespace

Interval view_of(const Scene& scene, std::size_t index) {
  Interval view = empty_interval;
  bool is_open = false;
  for (const Subject& subject : scene.subjects) {
    const Interval interval = interval_at(*subject.outcome, index);
    include(view, interval.lower);
    include(view, interval.upper);
    if (index < subject.outcome->point.size()) include(view, subject.outcome->point[index]);
    is_open = is_open || !interval.is_bounded();
  }
  if (!is_open) return padded(view);
  if (view.is_empty()) view = {0, 0};
  const Problem& problem = scene.run.dataset.problem();
  const double size = index < problem.parameter_count() ? natural_size(problem, index) : 1;
  // Finite ends that are closer than this share of the natural size do not set the scale.
  constexpr double least_share = 1e-3;
  const double reach =
      view.width() > least_share * size ? view.width() : std::max(2 * size, view.magnitude());
  return padded({view.lower - reach, view.upper + reach}, 0);
}

void draw_intervals(Scene& scene, const ChartSink& sink) {
  const host::Dataset& dataset = scene.run.dataset;
  const std::size_t n = dataset.model.parameters.size();
  for (std::size_t j = 0; j < n + dataset.derived.size(); ++j) {
    const std::string title =
        j < n ? dataset.model.parameters[j] : dataset.derived[j - n].name() + " (derived)";
    if (!sink(interval_chart(title, scene, j))) return;
  }
}

void draw_plugin_plots(Scene& scene, const ChartSink& sink) {
  constexpr std::size_t most_points = 3'000;
  for (const host::Outcome& outcome : scene.run.outcomes) {
    for (const Plot& plot : outcome.estimate.plots) {
      Chart chart{fmt::format("{}: {}", outcome.step.name, plot.title), plot.x_label, plot.y_label};
      for (const Series& series : plot.series) {
        const Mark mark = series.style == SeriesStyle::points   ? Mark::dots
                          : series.style == SeriesStyle::region ? Mark::region
                                                                : Mark::line;
        Polygon points;
        for (std::size_t i = 0; i < series.points.size();
             i += series.points.size() / most_points + 1)
          points.push_back(series.points[i]);
        chart.layers.push_back({series.name, mark, series_color(chart.layers.size()), {points}});
      }
      // A region may have been cut off at its plot's edge, which a margin would show as its own.
      const auto is_region = [](const Layer& layer) { return layer.mark == Mark::region; };
      chart.window = window_around(
          chart.layers,
          std::all_of(chart.layers.begin(), chart.layers.end(), is_region) ? 0 : 0.06);
      chart.size = {580, 320};
      if (!sink(chart)) return;
    }
  }
}

}  // namespace hullfit::report
