// The generic outline: the window, cut down by one supporting line after another.
#include <hullfit/sdk/set.hpp>
#include <numbers>

namespace hullfit {
namespace {

// An outline is for drawing. Lengths are shares of the window.

/// A flat polygon counts as this thin, so that the directions spread over it stay distinct.
constexpr double least_thinness = 1e-9;
/// Each cut is moved out by this, so that rounding does not cut a flat set away altogether…
constexpr double cut_margin = 1e-10;
/// …and by this share of the window's distance from the origin, which the cut subtracts.
constexpr double corner_rounding = 1e-15;
/// Points closer than this are one corner that the margins have split.
constexpr double same_corner = 1e-7;

/// A polygon's longest chord, as a unit vector, and its width across that chord over the length.
struct Elongation {
  Point2 along{1, 0};
  double thinness = 1;
};

Elongation elongation(const Polygon& polygon) {
  Elongation result;
  double length = 0;
  for (const Point2 a : polygon) {
    for (const Point2 b : polygon) {
      const double distance = std::hypot(b.x - a.x, b.y - a.y);
      if (distance <= length) continue;
      length = distance;
      result.along = {(b.x - a.x) / distance, (b.y - a.y) / distance};
    }
  }
  if (length == 0) return result;
  Interval across = empty_interval;
  for (const Point2 p : polygon) {
    const double height = p.y * result.along.x - p.x * result.along.y;
    across = hull(across, {height, height});
  }
  result.thinness = std::max(across.width() / length, least_thinness);
  return result;
}

}  // namespace

Polygon cut(const Polygon& polygon, Point2 normal, double offset) {
  Polygon kept;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Point2 from = polygon[i];
    const Point2 to = polygon[(i + 1) % polygon.size()];
    const double from_excess = normal.x * from.x + normal.y * from.y - offset;
    const double to_excess = normal.x * to.x + normal.y * to.y - offset;
    if (from_excess <= 0) kept.push_back(from);
    if ((from_excess <= 0) != (to_excess <= 0)) {
      const double share = from_excess / (from_excess - to_excess);
      kept.push_back({from.x + share * (to.x - from.x), from.y + share * (to.y - from.y)});
    }
  }
  return kept;
}

std::vector<Polygon> Set::do_outline(std::size_t first, std::size_t second,
                                     const Window& window) const {
  // Work where the window is the unit square, so that the parameters' units do not matter.
  const Point2 corner{window.x.lower, window.y.lower};
  const Point2 size{window.x.width(), window.y.width()};
  Polygon polygon{{0, 0}, {1, 0}, {1, 1}, {0, 1}};
  Vector direction(dimension());
  const auto cut_along = [&](double x, double y) {
    direction[first] = x;
    direction[second] = y;
    const double limit = support(direction);
    if (limit == infinity) return;
    const double margin = cut_margin * (std::abs(x) * size.x + std::abs(y) * size.y) +
                          corner_rounding * (std::abs(x * corner.x) + std::abs(y * corner.y));
    polygon = cut(polygon, {x * size.x, y * size.y}, limit - x * corner.x - y * corner.y + margin);
  };

  for (const double sign : {1.0, -1.0}) {
    cut_along(sign, 0);
    cut_along(0, sign);
  }
  // An unbounded shadow has finite support in few directions, which its own faces point to.
  if (!bounds()[first].is_bounded() || !bounds()[second].is_bounded()) {
    const std::vector<Halfspace> faces = polyhedron().halfspaces;
    for (std::size_t i = 0; i < std::min<std::size_t>(faces.size(), 200); ++i) {
      cut_along(faces[i].normal[first], faces[i].normal[second]);
    }
  }
  // Each round spreads its directions evenly over the shape so far, stretched until it is round.
  for (const int count : {8, 8, 8, 8, 72}) {
    const auto [along, thinness] = elongation(polygon);
    for (int i = 0; i < count && !polygon.empty(); ++i) {
      const double angle = 2 * std::numbers::pi * i / count;
      const double lengthwise = std::cos(angle) * thinness;
      const double crosswise = std::sin(angle);
      cut_along((lengthwise * along.x - crosswise * along.y) / size.x,
                (lengthwise * along.y + crosswise * along.x) / size.y);
    }
  }
  // Two lines that straddle a straight edge meet in a false corner, which its neighbours' chord
  // cuts.
  Polygon corners;
  for (const Point2 p : polygon) {
    if (corners.empty() || std::hypot(p.x - corners.back().x, p.y - corners.back().y) > same_corner)
      corners.push_back(p);
  }
  for (std::size_t i = 0; corners.size() > 3 && i < corners.size(); ++i) {
    const Point2 after = corners[(i + 2) % corners.size()];
    cut_along((after.y - corners[i].y) / size.x, (corners[i].x - after.x) / size.y);
  }
  if (polygon.empty()) return {};
  for (Point2& p : polygon) p = {corner.x + p.x * size.x, corner.y + p.y * size.y};
  return {polygon};
}

}  // namespace hullfit
