#include "chart.hpp"

#include <array>
#include <hullfit/text/printable.hpp>

namespace hullfit::report {

std::string_view series_color(std::size_t index) {
  constexpr std::array colors{"#2b83d0", "#e08a00", "#0fa37f", "#c86aa8", "#8a73e0", "#9a8a2a",
                              "#38b0d8", "#a8664a", "#6fa820", "#e0607a", "#7d8794", "#1f7f8f"};
  return colors.at(index % colors.size());
}

void include(Interval& range, double value) {
  if (std::isfinite(value)) range = hull(range, {value, value});
}

Interval padded(Interval range, double share) {
  // Ticks need ends that can be subtracted, and that differ in the digits which they can show.
  constexpr double largest = 1e300;
  constexpr double smallest = 1e-200;
  constexpr double least_relative_width = 1e-12;
  constexpr double margin_of_point = 1e-3;
  if (range.is_empty()) return {-1, 1};
  range = {std::clamp(range.lower, -largest, largest), std::clamp(range.upper, -largest, largest)};
  double margin = share * range.width();
  if (range.width() <= least_relative_width * range.magnitude())
    margin = margin_of_point * range.magnitude();
  if (range.magnitude() < smallest) margin = 1;
  return {range.lower - margin, range.upper + margin};
}

Polygon rectangle(Interval x, Interval y) {
  return {{x.lower, y.lower}, {x.upper, y.lower}, {x.upper, y.upper}, {x.lower, y.upper}};
}

Window window_around(const std::vector<Layer>& layers, double margin) {
  Window window{empty_interval, empty_interval};
  for (const Layer& layer : layers) {
    for (const Polygon& path : layer.paths) {
      for (const Point2 point : path) {
        include(window.x, point.x);
        include(window.y, point.y);
      }
    }
  }
  return {padded(window.x, margin / 2), padded(window.y, margin)};
}

std::string escaped(std::string_view text) {
  std::string out;
  for (const char letter : text::printable(text)) {
    if (std::string_view("&<>\"'").find(letter) == std::string_view::npos) {
      out += letter;
    } else {
      out += "&#" + std::to_string(int{letter}) + ';';
    }
  }
  return out;
}

}  // namespace hullfit::report
