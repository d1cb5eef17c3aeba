// The sets' shadows on each pair of parameters.
#include <fmt/core.h>

#include <hullfit/analysis/stopwatch.hpp>
#include <hullfit/report/numbers.hpp>

#include "figures.hpp"
#include "pieces.hpp"

namespace hullfit::report {
namespace {

constexpr std::size_t most_paired_parameters = 10;
constexpr std::size_t most_close_up_parameters = 6;
/// More fills than this turn muddy.
constexpr std::size_t most_filled_sets = 2;
/// For one estimator's outlines; past it, its box stands in.
constexpr double outline_seconds = 1;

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
      layer.hollow = spent_.size() > most_filled_sets;
      layer.switch_key = subject.name();
      for (std::size_t later = i + 1; later < spent_.size(); ++later) {
        const Box& own = subject.outcome->bounds;
        const Box& other = scene_.subjects[later].outcome->bounds;
        layer.thick = layer.thick || (look_alike(own[x], other[x], window.x) &&
                                      look_alike(own[y], other[y], window.y));
      }
      const analysis::Stopwatch stopwatch;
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
    for (const Subject& subject : scene_.subjects) {
      const host::Outcome& outcome = *subject.outcome;
      if (!outcome.attained || outcome.estimate.tight) continue;
      Polygon points;
      for (const Vector& point : outcome.attained->points) points.push_back({point[x], point[y]});
      drawn.layers.push_back({.name = "attained",
                              .mark = Mark::dots,
                              .color = subject.color,
                              .paths = {points},
                              .switch_key = subject.name()});
    }
    if (scene_.lead != nullptr && !scene_.lead->point.empty()) {
      const Vector& point = scene_.lead->point;
      drawn.layers.push_back({"estimate", Mark::crosses, text_color, {{{point[x], point[y]}}}});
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

/// A sliver along a slope looks like a line. Taking the slope out of the second axis opens it up.
std::optional<Chart> without_tilt(Chart chart, const Scene& scene) {
  const Layer* sliver = nullptr;
  for (std::size_t i = scene.subjects.size(); i-- > 0;) {
    const Subject& subject = scene.subjects[i];
    if (subject.outcome->shape == Shape::solid && !subject.is_varying() &&
        chart.layers[i].paths.size() == 1)
      sliver = &chart.layers[i];
  }
  if (sliver == nullptr || sliver->paths.front().empty()) return std::nullopt;
  const Polygon corners = sliver->paths.front();
  const auto [left, right] = std::minmax_element(corners.begin(), corners.end(),
                                                 [](Point2 a, Point2 b) { return a.x < b.x; });
  const double slope = (right->y - left->y) / (right->x - left->x);
  if (!std::isfinite(slope)) return std::nullopt;
  Interval across = empty_interval;
  for (const Point2 corner : corners) include(across, corner.y - slope * corner.x);
  const double thinness = across.width() / std::abs(right->y - left->y);
  if (!(thinness > 0 && thinness < 0.04)) return std::nullopt;

  // The axis is labelled with the slope, so it must be the slope as printed.
  const std::string factor =
      nearest(std::abs(slope), std::min(3 - static_cast<int>(std::log10(thinness)), 17));
  const double printed = std::copysign(host::parse_number(factor).value_or(0), slope);
  across = empty_interval;
  for (const Point2 corner : corners) include(across, corner.y - printed * corner.x);
  chart.window = {padded({left->x, right->x}, 0.1), padded(across, 0.3)};
  for (Layer& layer : chart.layers) {
    for (Polygon& polygon : layer.paths) {
      for (Point2& corner : polygon) corner.y -= printed * corner.x;
    }
  }
  chart.title += ", tilt removed";
  chart.y_label += fmt::format(" {} {}·{}", slope > 0 ? "−" : "+", factor, chart.x_label);
  return chart;
}

}  // namespace

void draw_pairs(Scene& scene, const ChartSink& sink) {
  const std::size_t n = scene.run.dataset.model.parameters.size();
  const std::size_t shown = std::min(n, most_paired_parameters);
  if (shown < n)
    scene.remarks.push_back(fmt::format("Only the first {} parameters are paired.", shown));
  PairPlotter plotter(scene);
  const bool has_room = n <= most_close_up_parameters;
  const std::vector<Piece> pieces =
      has_room && scene.lead != nullptr ? shown_pieces(*scene.lead) : std::vector<Piece>();
  for (std::size_t y = 1; y < shown; ++y) {
    scene.context.progress("drawing the sets",
                           static_cast<double>(y * y) / static_cast<double>(shown * shown));
    for (std::size_t x = 0; x < y; ++x) {
      const Window whole{view_of(scene, x), view_of(scene, y)};
      const Chart chart = plotter.chart(x, y, whole, "");
      if (!sink(chart)) return;
      for (const Piece& piece : pieces) {
        const Window own{padded(intersect(piece.bounds[x], whole.x), 0.3),
                         padded(intersect(piece.bounds[y], whole.y), 0.3)};
        if (!sink(plotter.chart(x, y, own, fmt::format(", piece {}", piece.number)))) return;
      }
      if (const std::optional<Chart> level = without_tilt(chart, scene)) {
        if (!sink(*level)) return;
        continue;
      }
      const std::optional<Window> close = has_room ? close_up(scene, x, y, whole) : std::nullopt;
      if (close && !sink(plotter.chart(x, y, *close, ", close up"))) return;
    }
  }
}

}  // namespace hullfit::report
