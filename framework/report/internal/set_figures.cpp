// Plots in parameter space.
#include <fmt/core.h>

#include <hullfit/host/stopwatch.hpp>

#include "figures.hpp"

namespace hullfit::report {
namespace {

constexpr std::size_t most_paired_parameters = 10;
/// For one estimator's outlines; past it, its box stands in.
constexpr double outline_seconds = 10;

Polygon rectangle(Interval x, Interval y) {
  return {{x.lower, y.lower}, {x.upper, y.lower}, {x.upper, y.upper}, {x.lower, y.upper}};
}

/// Overlapping polygons fill as one only if they all turn the same way.
void turn_left(Polygon& polygon) {
  double area = 0;
  for (std::size_t i = 2; i < polygon.size(); ++i) {
    const Point2 o = polygon[0];
    area += (polygon[i - 1].x - o.x) * (polygon[i].y - o.y) -
            (polygon[i].x - o.x) * (polygon[i - 1].y - o.y);
  }
  if (area < 0) std::reverse(polygon.begin(), polygon.end());
}

bool look_alike(Interval a, Interval b, Interval view) {
  return a == b || std::abs(a.lower - b.lower) + std::abs(a.upper - b.upper) < view.width() / 500;
}

class PairPlotter {
 public:
  explicit PairPlotter(Scene& scene) : scene_(scene), spent_(scene.subjects.size()) {}

  Chart chart(std::size_t x, std::size_t y, const Window& window, std::string_view suffix) {
    const std::vector<std::string>& names = scene_.run.dataset.model.parameters;
    Chart drawn{fmt::format("{} and {}{}", names[x], names[y], suffix), names[x], names[y], window};
    // Outlines are cut outside the view, so that an unbounded set shows no false edge.
    const Window wider{padded(window.x), padded(window.y)};
    for (std::size_t i = 0; i < spent_.size(); ++i) {
      const Subject& subject = scene_.subjects[i];
      Layer layer{subject.name(), Mark::region, subject.color, {}, subject.is_varying()};
      for (std::size_t later = i + 1; later < spent_.size(); ++later) {
        const Box& own = subject.outcome->bounds;
        const Box& other = scene_.subjects[later].outcome->bounds;
        layer.thick = layer.thick || (look_alike(own[x], other[x], window.x) &&
                                      look_alike(own[y], other[y], window.y));
      }
      const host::Stopwatch stopwatch;
      if (spent_[i] < outline_seconds) {
        scene_.ask(subject, [&] { layer.paths = subject.set().outline(x, y, wider); });
      } else {
        layer.name += " (its box)";
        layer.paths = {rectangle(subject.outcome->bounds[x], subject.outcome->bounds[y])};
      }
      spent_[i] += stopwatch.seconds();
      for (Polygon& polygon : layer.paths) turn_left(polygon);
      drawn.layers.push_back(std::move(layer));
    }
    return drawn;
  }

 private:
  Scene& scene_;
  Vector spent_;
};

/// The constant sets' smallest shadow, if the whole view makes it hard to see.
std::optional<Window> close_up(const Scene& scene, std::size_t x, std::size_t y,
                               const Window& whole) {
  std::optional<Window> best;
  double least = 0.15;
  for (const Subject& subject : scene.subjects) {
    const Box& bounds = subject.outcome->bounds;
    const double share =
        std::max(bounds[x].width() / whole.x.width(), bounds[y].width() / whole.y.width());
    if (subject.is_varying() || subject.outcome->shape != Shape::solid || !(share < least))
      continue;
    least = share;
    best = {padded(bounds[x], 0.3), padded(bounds[y], 0.3)};
  }
  return best;
}

Chart interval_chart(const std::string& title, const std::vector<Subject>& subjects,
                     const std::function<Interval(const host::Outcome&)>& interval_of,
                     Interval view) {
  const auto count = static_cast<double>(subjects.size());
  Chart chart{
      .title = title, .window = {view, {-0.7, count - 0.3}}, .size = {380, 66 + 20 * count}};
  for (auto subject = subjects.rbegin(); subject != subjects.rend(); ++subject) {
    const Interval interval = interval_of(*subject->outcome);
    const auto y = static_cast<double>(chart.categories.size());
    chart.categories.push_back(subject->name() + (interval.is_bounded() ? "" : " (∞)"));
    chart.layers.push_back(
        subject->is_varying()
            ? Layer{{}, Mark::region, subject->color, {rectangle(interval, {y - 0.2, y + 0.2})}}
            : Layer{{}, Mark::bar, subject->color, {{{interval.lower, y}, {interval.upper, y}}}});
  }
  return chart;
}

Interval view_around(const std::vector<Subject>& subjects,
                     const std::function<Interval(const host::Outcome&)>& interval_of) {
  Interval view = empty_interval;
  bool is_open = false;
  for (const Subject& subject : subjects) {
    const Interval interval = interval_of(*subject.outcome);
    include(view, interval.lower);
    include(view, interval.upper);
    is_open = is_open || !interval.is_bounded();
  }
  if (!is_open || view.is_empty()) return view.is_empty() ? Interval{-10, 10} : padded(view);
  const double reach = view.width() > 0 ? view.width() : std::max(view.magnitude(), 1.0);
  return {view.lower - reach, view.upper + reach};
}

/// Where the data put the parameters of a set that is unbounded on both sides.
Interval view_with_scale(const Scene& scene, std::size_t j) {
  const auto has_end = [&](const Subject& each) { return each.outcome->bounds[j] != Interval{}; };
  if (std::any_of(scene.subjects.begin(), scene.subjects.end(), has_end)) {
    return view_around(scene.subjects,
                       [&](const host::Outcome& outcome) { return outcome.bounds[j]; });
  }
  const Problem& problem = scene.run.dataset.problem();
  double output = 0;
  double regressor = 0;
  for (std::size_t row = 0; row < problem.row_count(); ++row) {
    output = std::max(output, std::abs(problem.outputs()[row]));
    regressor = std::max(regressor, std::abs(problem.regressors()[j][row]));
  }
  const double reach = output > 0 && regressor > 0 ? 2 * output / regressor : 10;
  return padded({-reach, reach});
}

}  // namespace

void draw_intervals(Scene& scene, const ChartSink& sink) {
  const host::Dataset& dataset = scene.run.dataset;
  const std::size_t n = dataset.model.parameters.size();
  for (std::size_t j = 0; j < n + dataset.derived.size(); ++j) {
    const auto interval_of = [&](const host::Outcome& outcome) {
      return j < n ? outcome.bounds[j] : outcome.derived[j - n];
    };
    const std::string title =
        j < n ? dataset.model.parameters[j] : dataset.derived[j - n].name() + " (derived)";
    if (!sink(interval_chart(title, scene.subjects, interval_of,
                             view_around(scene.subjects, interval_of))))
      return;
  }
}

void draw_pairs(Scene& scene, const ChartSink& sink) {
  const std::size_t n = scene.run.dataset.model.parameters.size();
  const std::size_t shown = std::min(n, most_paired_parameters);
  if (shown < n)
    scene.remarks.push_back(fmt::format("Only the first {} parameters are paired.", shown));
  PairPlotter plotter(scene);
  for (std::size_t y = 1; y < shown; ++y) {
    scene.context.progress("drawing the sets",
                           static_cast<double>(y * y) / static_cast<double>(shown * shown));
    for (std::size_t x = 0; x < y; ++x) {
      const Window whole{view_with_scale(scene, x), view_with_scale(scene, y)};
      if (!sink(plotter.chart(x, y, whole, ""))) return;
      const std::optional<Window> close = n <= 6 ? close_up(scene, x, y, whole) : std::nullopt;
      if (close && !sink(plotter.chart(x, y, *close, ", close up"))) return;
    }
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
      chart.window = window_around(chart.layers);
      chart.size = {580, 320};
      if (!sink(chart)) return;
    }
  }
}

}  // namespace hullfit::report
