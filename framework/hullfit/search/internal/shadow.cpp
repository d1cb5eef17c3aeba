#include "shadow.hpp"

#include "polygon_union.hpp"

namespace hullfit::search {
namespace {

// An outline is for drawing. Lengths are shares of the window.

/// Each cut is moved out by this, so that rounding does not cut a flat set away altogether.
constexpr double cut_margin = 1e-9;
/// A chord is an edge once the shadow bulges beyond it by less than this share of its length.
constexpr double least_bulge = 1e-6;
/// How often a chord is divided: for a few large cells, and for many small ones.
constexpr int most_levels = 4;
constexpr int fewest_levels = 2;
constexpr std::size_t many_cells = 32;
/// Notches between cells that are lower than this, about a pixel, are filled.
constexpr double least_notch = 0.004;

/// The shadow of one node: the window, cut along the chords between the node's farthest points.
class Shadow {
 public:
  Shadow(CellTree& tree, CellTree::Node& node, std::size_t first, std::size_t second,
         const Window& window)
      : tree_(tree), node_(node), first_(first), second_(second), window_(window) {}

  Polygon trace() && {
    const std::array farthest{cut_along({1, 0}), cut_along({0, 1}), cut_along({-1, 0}),
                              cut_along({0, -1})};
    const int levels = tree_.cover().size() < many_cells ? most_levels : fewest_levels;
    for (std::size_t i = 0; i < farthest.size(); ++i)
      follow(farthest[i], farthest[(i + 1) % farthest.size()], levels);
    return std::move(polygon_);
  }

 private:
  std::optional<Point2> cut_along(Point2 normal) {
    if (polygon_.empty()) return std::nullopt;
    Vector direction(tree_.dimension());
    const double x = direction[first_] = normal.x / window_.x.width();
    const double y = direction[second_] = normal.y / window_.y.width();
    const auto [bound, point] = tree_.reach(node_, direction);
    if (bound == -infinity) polygon_.clear();
    if (!std::isfinite(bound)) return std::nullopt;
    const double rounding =
        8 * unit_roundoff * (std::abs(x * window_.x.lower) + std::abs(y * window_.y.lower));
    polygon_ = cut(polygon_, normal,
                   bound - x * window_.x.lower - y * window_.y.lower + cut_margin + rounding);
    if (point.empty()) return std::nullopt;
    return Point2{(point[first_] - window_.x.lower) / window_.x.width(),
                  (point[second_] - window_.y.lower) / window_.y.width()};
  }

  void follow(std::optional<Point2> from, std::optional<Point2> to, int levels) {
    if (!from || !to || levels == 0) return;
    const double length = std::hypot(to->x - from->x, to->y - from->y);
    if (!(length > cut_margin)) return;
    const Point2 normal{(to->y - from->y) / length, (from->x - to->x) / length};
    const std::optional<Point2> between = cut_along(normal);
    if (!between || normal.x * (between->x - from->x) + normal.y * (between->y - from->y) <
                        least_bulge * length)
      return;
    follow(from, between, levels - 1);
    follow(between, to, levels - 1);
  }

  CellTree& tree_;
  CellTree::Node& node_;
  std::size_t first_;
  std::size_t second_;
  const Window& window_;
  Polygon polygon_{{0, 0}, {1, 0}, {1, 1}, {0, 1}};
};

}  // namespace

std::vector<Polygon> shadow_of(CellTree& tree, std::size_t first, std::size_t second,
                               const Window& window) {
  std::vector<Polygon> shadows;
  for (CellTree::Node* node : tree.cover()) {
    Polygon shadow = Shadow(tree, *node, first, second, window).trace();
    if (!shadow.empty()) shadows.push_back(std::move(shadow));
  }
  shadows = polygon_union(shadows, least_notch);
  for (Polygon& polygon : shadows) {
    for (Point2& p : polygon)
      p = {window.x.lower + p.x * window.x.width(), window.y.lower + p.y * window.y.width()};
  }
  return shadows;
}

}  // namespace hullfit::search
