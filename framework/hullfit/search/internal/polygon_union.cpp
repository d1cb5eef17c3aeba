// Between the corners' abscissae each polygon is a trapezoid. The top of several that overlap is a
// convex line, so the trapezoid on their extreme corners covers them.
#include "polygon_union.hpp"

namespace hullfit::search {
namespace {

/// Its heights at the left and the right of a slab.
struct Trapezoid {
  Interval left = empty_interval;
  Interval right = empty_interval;
};

/// Both edges of a polygon that grows to the right.
struct Strand {
  Polygon bottom;
  Polygon top;

  Interval end() const { return {bottom.back().y, top.back().y}; }
};

Interval heights_at(const Polygon& polygon, double x) {
  Interval heights = empty_interval;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Point2 a = polygon[i];
    const Point2 b = polygon[(i + 1) % polygon.size()];
    if (a.x != x && !(std::min(a.x, b.x) < x && x < std::max(a.x, b.x))) continue;
    const double y = a.x == x ? a.y : a.y + (x - a.x) / (b.x - a.x) * (b.y - a.y);
    heights = hull(heights, {y, y});
  }
  return heights;
}

/// The tallest first.
std::vector<Trapezoid> joined(std::vector<Trapezoid> parts, double gap) {
  std::ranges::sort(parts, {}, [](const Trapezoid& a) { return a.left.lower + a.right.lower; });
  std::vector<Trapezoid> result;
  for (Trapezoid part : parts) {
    while (!result.empty() && (part.left.lower <= result.back().left.upper + gap ||
                               part.right.lower <= result.back().right.upper + gap)) {
      part = {hull(part.left, result.back().left), hull(part.right, result.back().right)};
      result.pop_back();
    }
    result.push_back(part);
  }
  std::ranges::sort(result, {}, [](const Trapezoid& a) { return -a.left.width(); });
  return result;
}

/// Adds a corner, in place of the last if that lies on the way to it.
void extend(Polygon& edge, Point2 corner) {
  constexpr double straight = 1e-9;
  if (!edge.empty() && edge.back().x == corner.x && edge.back().y == corner.y) return;
  if (edge.size() > 1) {
    const Point2 from = edge[edge.size() - 2];
    const double first = (edge.back().x - from.x) * (corner.y - from.y);
    const double second = (edge.back().y - from.y) * (corner.x - from.x);
    if (corner.x > edge.back().x && std::abs(first - second) <= straight * std::abs(first))
      edge.pop_back();
  }
  edge.push_back(corner);
}

Polygon closed(Strand strand) {
  strand.bottom.insert(strand.bottom.end(), strand.top.rbegin(), strand.top.rend());
  return std::move(strand.bottom);
}

}  // namespace

std::vector<Polygon> polygon_union(const std::vector<Polygon>& convex, double least_gap) {
  if (convex.size() < 2) return convex;
  std::vector<Polygon> result;
  Vector stops;
  std::vector<Interval> spans;
  for (const Polygon& polygon : convex) {
    Interval& span = spans.emplace_back(empty_interval);
    for (const Point2 corner : polygon) {
      stops.push_back(corner.x);
      span = hull(span, {corner.x, corner.x});
    }
    if (span.width() == 0) result.push_back(polygon);
  }
  std::ranges::sort(stops);
  stops.erase(std::unique(stops.begin(), stops.end()), stops.end());

  std::vector<Strand> open;
  for (std::size_t k = 1; k < stops.size(); ++k) {
    const double left = stops[k - 1];
    const double right = stops[k];
    std::vector<Trapezoid> parts;
    for (std::size_t i = 0; i < convex.size(); ++i) {
      if (spans[i].lower <= left && right <= spans[i].upper)
        parts.push_back({heights_at(convex[i], left), heights_at(convex[i], right)});
    }
    std::vector<Strand> continued;
    for (const Trapezoid& part : joined(std::move(parts), least_gap)) {
      // Where the shape forks, the main branch goes on, so that the seam is the shortest.
      const auto overlap = [&](const Strand& each) {
        return intersect(each.end(), part.left).width();
      };
      const auto before = std::ranges::max_element(open, {}, overlap);
      Strand& strand = continued.emplace_back();
      if (before != open.end() && overlap(*before) >= -least_gap) {
        strand = std::move(*before);
        open.erase(before);
      }
      for (const auto& [x, heights] : {std::pair(left, part.left), std::pair(right, part.right)}) {
        extend(strand.bottom, {x, heights.lower});
        extend(strand.top, {x, heights.upper});
      }
    }
    for (Strand& ended : open) result.push_back(closed(std::move(ended)));
    open = std::move(continued);
  }
  for (Strand& ended : open) result.push_back(closed(std::move(ended)));
  return result;
}

}  // namespace hullfit::search
