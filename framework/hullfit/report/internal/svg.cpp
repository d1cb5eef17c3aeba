// Draws a chart. Styles are attributes, so a drawing looks the same outside the page.
#include <fmt/core.h>

#include <array>
#include <hullfit/report/terminal.hpp>
#include <hullfit/text/printable.hpp>
#include <sstream>
#include <utility>

#include "chart.hpp"
#include "ticks.hpp"

namespace hullfit::report {
namespace {

constexpr double letter_width = 6.6;
constexpr double top = 24;
constexpr double legend_line = 16;

double width_of(std::string_view label) {
  return letter_width * static_cast<double>(text::display_width(label));
}

/// Cut between characters, so that it fits in about this many pixels.
std::string shortened(const std::string& label, double width) {
  std::string kept = text::printable(label);
  if (width_of(kept) <= width) return kept;
  kept.resize(std::min(kept.size(), static_cast<std::size_t>(width)));
  while (!kept.empty() && (!text::is_utf8(kept) || width_of(kept) > width - letter_width))
    kept.pop_back();
  return kept + "…";
}

double stroke_of(const Layer& layer) {
  constexpr std::size_t crowd = 150;
  if (layer.mark == Mark::bar) return 9;
  if (layer.mark != Mark::dots) return layer.thick ? 3.6 : layer.thin ? 0.7 : 1.4;
  return !layer.paths.empty() && layer.paths.front().size() > crowd ? 2.4 : 3.6;
}

std::string style_of(const Layer& layer) {
  return fmt::format(R"(stroke="{}" stroke-width="{}" fill="{}"{}{}{})", layer.color,
                     stroke_of(layer),
                     layer.mark == Mark::region && !layer.hollow ? layer.color : "none",
                     layer.dashed ? R"( stroke-dasharray="5 3")" : "",
                     layer.mark == Mark::bar ? R"( stroke-linecap="butt")" : "",
                     layer.pale ? R"( opacity=".4")" : "");
}

/// Marks what the page's script hides and shows. `role` is "layer" or "switch".
std::string switched(const Layer& layer, std::string_view role, const std::string& markup) {
  if (layer.switch_key.empty()) return markup;
  return fmt::format(R"(<g data-{}="{}">{}</g>)", role, escaped(layer.switch_key), markup);
}

std::string marker(Mark mark, Point2 at) {
  return mark == Mark::dots ? fmt::format("M{:.1f} {:.1f}h0", at.x, at.y)
                            : fmt::format("M{:.1f} {:.1f}l7 7m0-7l-7 7", at.x - 3.5, at.y - 3.5);
}

/// A layer's line through `line`, with its symbol at each of `points`.
std::string with_symbols(const Layer& layer, const std::string& line, const Polygon& points) {
  constexpr std::array shapes{"m-3.4 0a3.4 3.4 0 1 0 6.8 0a3.4 3.4 0 1 0-6.8 0",
                              "m-3-3h6v6h-6z",
                              "m0-4.2l4 7h-8z",
                              "m0-4.2l4.2 4.2l-4.2 4.2l-4.2-4.2z",
                              "m0 4.2l4-7h-8z",
                              "m-3.2-3.2l6.4 6.4m0-6.4l-6.4 6.4",
                              "m-4 0h8m-4-4v8"};
  constexpr std::array dashes{"none", "6 3.5", "1 3.2", "8 3.5 1 3.5"};
  const std::size_t symbol = *layer.symbol;
  // Hollow, so that those of layers that coincide all show.
  const char* opacity = symbol < shapes.size() ? "0" : ".4";
  std::string marks;
  for (const Point2 at : points)
    marks += fmt::format("M{:.1f} {:.1f}{}", at.x, at.y, shapes.at(symbol % shapes.size()));
  return fmt::format(
      R"(<g stroke="{}" stroke-width="1.3" fill="none"><path d="{}" stroke-dasharray="{}"/><path d="{}" fill="{}" fill-opacity="{}"/></g>)",
      layer.color, line, dashes.at(symbol % dashes.size()), marks, layer.color, opacity);
}

std::string framed(Point2 size, const std::string& title, const std::string& content) {
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" role="img" aria-label="{2}" )"
      R"(font-family="sans-serif" font-size="11" fill="currentColor" stroke-linejoin="round" stroke-linecap="round">{3}</svg>)",
      size.x, size.y, escaped(title), content);
}

class Drawing {
 public:
  explicit Drawing(const Chart& chart)
      : chart_(chart), y_ticks_(chart.y_ticks.value_or(linear_ticks(chart.window.y, 5))) {
    if (!chart.categories.empty()) y_ticks_ = {};
    for (std::size_t i = 0; i < chart.categories.size(); ++i) {
      y_ticks_.marks.push_back({static_cast<double>(i), shortened(chart.categories[i], 130)});
    }
    for (const Tick& tick : y_ticks_.marks)
      left_ = std::max(left_, width_of(tick.label) + (chart.categories.empty() ? 26 : 10));
    area_ = {chart.size.x - left_ - 22, chart.size.y - top - (chart.x_label.empty() ? 34 : 38)};
  }

  std::string plot() {
    add_text({left_, 15}, "start", shortened(chart_.title, (area_.x + 20) / 1.1),
             R"( font-weight="bold")");
    draw_axes();
    out_ += fmt::format(R"(<svg x="{:.1f}" y="{}" width="{:.1f}" height="{:.1f}">)", left_, top,
                        area_.x, area_.y);
    for (const Layer& layer : chart_.layers) draw_layer(layer);
    return std::exchange(out_, {}) + "</svg>";
  }

  /// A whole drawing of plots that take up `size`, with the legend and the caption below them.
  std::string finish(const std::string& plots, Point2 size, const std::string& title) && {
    size.y = draw_legend(size);
    std::istringstream lines(
        wrapped(chart_.caption, 0, static_cast<std::size_t>((size.x - left_) / letter_width)));
    for (std::string line; std::getline(lines, line) && !line.empty(); size.y += legend_line)
      add_text({left_, size.y + legend_line - 4}, "start", line);
    return framed(size, title, plots + out_);
  }

 private:
  /// In pixels from the plotting area's top left corner.
  Point2 place(Point2 point) const {
    const Window& window = chart_.window;
    return {area_.x * std::clamp((point.x - window.x.lower) / window.x.width(), -3.0, 4.0),
            area_.y * std::clamp((window.y.upper - point.y) / window.y.width(), -3.0, 4.0)};
  }

  void add_text(Point2 at, std::string_view anchor, const std::string& label,
                std::string_view more = {}) {
    out_ += fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}"{}>{}</text>)", at.x, at.y,
                        anchor, more, escaped(label));
  }

  void draw_axes() {
    Ticks x_ticks = chart_.logarithmic_x ? logarithmic_ticks(chart_.window.x)
                                         : linear_ticks(chart_.window.x, area_.x / 85);
    if (chart_.x_ticks) x_ticks = *chart_.x_ticks;
    if (chart_.is_x_endless) {
      x_ticks = {};
      add_text({left_, top + area_.y + 14}, "start", "−∞");
      add_text({left_ + area_.x, top + area_.y + 14}, "end", "+∞");
    }
    std::string grid;
    for (const Tick& tick : x_ticks.marks) {
      if (chart_.whole_x && std::abs(tick.position - std::round(tick.position)) > 0.01) continue;
      const double x = left_ + place({tick.position, 0}).x;
      grid += fmt::format("M{:.1f} {}v{:.1f}", x, top, area_.y);
      add_text({x, top + area_.y + 14}, "middle", tick.label);
    }
    for (const Tick& tick : y_ticks_.marks) {
      const double y = top + place({0, tick.position}).y;
      grid += fmt::format("M{:.1f} {:.1f}h{:.1f}", left_, y, area_.x);
      add_text({left_ - 5, y + 4}, "end", tick.label);
    }
    out_ += fmt::format(R"(<path d="{}" stroke="currentColor" opacity=".13"/>)", grid);
    out_ += fmt::format(
        R"(<path d="M{:.1f} {}h{:.1f}v{:.1f}H{:.1f}z" fill="none" stroke="currentColor" opacity=".55"/>)",
        left_, top, area_.x, area_.y, left_);
    const std::string x_label =
        chart_.x_label.empty() && !x_ticks.offset.empty() ? "value" : chart_.x_label;
    add_text({left_ + area_.x / 2, top + area_.y + 30}, "middle",
             shortened(x_label, area_.x) + x_ticks.offset);
    add_text({-(top + area_.y / 2), 11}, "middle",
             shortened(chart_.y_label, area_.y) + y_ticks_.offset, " transform=\"rotate(-90)\"");
  }

  /// Moving far corners in one by one would bend the edges that cross the view.
  Polygon near_view(Polygon region) const {
    const auto is_finite = [](Point2 point) {
      return std::isfinite(point.x) && std::isfinite(point.y);
    };
    if (!std::all_of(region.begin(), region.end(), is_finite)) return region;
    const Window near{padded(chart_.window.x, 1), padded(chart_.window.y, 1)};
    region = cut(cut(region, {1, 0}, near.x.upper), {-1, 0}, -near.x.lower);
    return cut(cut(region, {0, 1}, near.y.upper), {0, -1}, -near.y.lower);
  }

  /// A shape too small to see gets a least size.
  std::string path_data(const Polygon& path, Mark mark) const {
    std::string data;
    Point2 last{infinity, infinity};
    Window extent{empty_interval, empty_interval};
    for (const Point2 point : path) {
      const Point2 at = place(point);
      if (std::isnan(at.x) || std::isnan(at.y) || std::hypot(at.x - last.x, at.y - last.y) < 0.3)
        continue;
      data += mark == Mark::dots || mark == Mark::crosses
                  ? marker(mark, at)
                  : fmt::format("{}{:.1f} {:.1f}", data.empty() ? "M" : " ", at.x, at.y);
      include(extent.x, at.x);
      include(extent.y, at.y);
      last = at;
    }
    if (data.empty() || mark == Mark::dots || mark == Mark::crosses) return data;
    if (extent.x.width() >= 2 || extent.y.width() >= 2)
      return mark == Mark::region ? data + 'z' : data;
    if (mark == Mark::bar)
      return fmt::format("M{:.1f} {:.1f}h3", extent.x.midpoint() - 1.5, extent.y.midpoint());
    return fmt::format("M{:.1f} {:.1f}a3 3 0 0 0 6 0a3 3 0 0 0-6 0", extent.x.midpoint() - 3,
                       extent.y.midpoint());
  }

  /// Puts an arrowhead at each infinite end, and returns the bar up to those.
  Polygon with_arrowheads(Polygon bar, const Layer& layer) {
    constexpr double length = 13;
    for (Point2& end : bar) {
      if (std::isfinite(end.x)) continue;
      const Interval view = chart_.window.x;
      const double inward = end.x < 0 ? length : -length;
      out_ += fmt::format(R"(<path class="endless" d="M{:.1f} {:.1f}l{} -9v18z" fill="{}"{}/>)",
                          end.x < 0 ? 0 : area_.x, place(end).y, inward, layer.color,
                          layer.pale ? R"( opacity=".4")" : "");
      end.x = (end.x < 0 ? view.lower : view.upper) + inward / area_.x * view.width();
    }
    return bar;
  }

  void draw_with_symbols(const Layer& layer) {
    std::string line;
    Polygon points;
    for (const Polygon& path : layer.paths) {
      if (path.size() > 1) line += path_data(path, Mark::line);
      for (const Point2 point : path) points.push_back(place(point));
    }
    out_ += with_symbols(layer, line, points);
  }

  void draw_layer(const Layer& layer) {
    if (layer.symbol) return draw_with_symbols(layer);
    std::string data;
    for (const Polygon& path : layer.paths) {
      data += path_data(layer.mark == Mark::region ? near_view(path)
                        : layer.mark == Mark::bar  ? with_arrowheads(path, layer)
                                                   : path,
                        layer.mark);
    }
    if (data.empty()) return;
    out_ += switched(layer, "layer",
                     fmt::format(R"(<path d="{}" {} fill-opacity=".17"/>)", data, style_of(layer)));
  }

  /// Returns the drawing's height.
  double draw_legend(Point2 size) {
    Point2 at{infinity, size.y - legend_line / 2};
    for (const Layer& layer : chart_.layers) {
      if (layer.name.empty()) continue;
      const std::string name = shortened(layer.name, 250);
      // Room for dashes on both sides of a symbol.
      const double longer = layer.symbol ? 18 : 0;
      if (at.x + 24 + longer + width_of(name) > size.x) at = {left_, at.y + legend_line};
      const bool is_marker = layer.mark == Mark::dots || layer.mark == Mark::crosses;
      const std::string sample = is_marker ? marker(layer.mark, {at.x + 8, at.y})
                                 : layer.mark == Mark::region
                                     ? fmt::format("M{:.1f} {}h16v8h-16z", at.x, at.y - 4)
                                     : fmt::format("M{:.1f} {}h{}", at.x, at.y, 16 + longer);
      const std::size_t start = out_.size();
      out_ += layer.symbol
                  ? with_symbols(layer, sample, {{at.x + 8 + longer / 2, at.y}})
                  : fmt::format(R"(<path d="{}" {} fill-opacity=".17"/>)", sample, style_of(layer));
      at.x += longer;
      add_text({at.x + 21, at.y + 4}, "start", name);
      out_.replace(start, std::string::npos, switched(layer, "switch", out_.substr(start)));
      at.x += 32 + width_of(name);
    }
    return at.y + legend_line / 2;
  }

  const Chart& chart_;
  Ticks y_ticks_;
  double left_ = 40;
  Point2 area_;
  std::string out_;
};

}  // namespace

std::string to_svg(const Chart& chart) {
  Drawing drawing(chart);
  const std::string plot = drawing.plot();
  return std::move(drawing).finish(plot, chart.size, chart.title);
}

std::string to_svg(const std::vector<Chart>& panels, std::size_t columns,
                   const std::string& title) {
  const Point2 cell = panels.front().size;
  std::string plots = R"(<rect width="100%" height="100%" fill="#fff"/>)";
  Point2 size{0, 0};
  for (std::size_t i = 0; i < panels.size(); ++i) {
    if (i % columns == 0) size.y += cell.y;
    const double left = cell.x * static_cast<double>(i % columns);
    size.x = std::max(size.x, left + cell.x);
    plots += fmt::format(R"svg(<g transform="translate({} {})">{}</g>)svg", left, size.y - cell.y,
                         Drawing(panels[i]).plot());
  }
  return Drawing(panels.front()).finish(plots, size, title);
}

}  // namespace hullfit::report
