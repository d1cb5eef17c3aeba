#include "chart.hpp"

#include <array>
#include <hullfit/text/printable.hpp>

namespace hullfit::report {

std::string_view series_color(std::size_t index) {
  constexpr std::array colors{"#2b83d0", "#e08a00", "#0fa37f", "#c86aa8",
                              "#8a73e0", "#9a8a2a", "#38b0d8", "#a8664a"};
  return colors.at(index % colors.size());
}

void include(Interval& range, double value) {
  if (std::isfinite(value)) range = hull(range, {value, value});
}

Interval padded(Interval range, double share) {
  if (range.is_empty()) return {-1, 1};
  range = {std::clamp(range.lower, -1e300, 1e300), std::clamp(range.upper, -1e300, 1e300)};
  double margin = share * range.width();
  if (range.width() <= 1e-12 * range.magnitude()) margin = 1e-3 * range.magnitude();
  if (range.magnitude() < 1e-200) margin = 1;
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
