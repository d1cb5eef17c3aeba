#include "image_range.hpp"

#include <hullfit/solve/arithmetic.hpp>
#include <queue>

namespace hullfit::search {
namespace {

using expression::Defined;

constexpr std::size_t most_halvings = 400;
/// A node's looseness is that of its worst cut in the worst direction. This share of it is usual.
constexpr double usual_share = 0.5;
/// An end that is off by no more than this share of its size is settled, however narrow the range.
constexpr double rounding_share = 1e-11;

/// A node, seen from one end of the range.
struct Candidate {
  /// At least the function, or its negative, on the node.
  double bound = infinity;
  CellTree::Node* node = nullptr;
  /// About how much of the bound is due to the function's bending.
  double bending = infinity;
  Vector point;

  bool operator<(const Candidate& other) const { return bound < other.bound; }
};

struct Side {
  double sign = 1;
  std::priority_queue<Candidate> candidates;
  /// The farthest value at a known point.
  double attained = -infinity;
  bool is_stuck = false;
};

class RangeSearch {
 public:
  RangeSearch(CellTree& tree, Mapping& mapping, const RangeQuery& query)
      : tree_(tree), mapping_(mapping), query_(query), middle_(middle_of_box(query.inputs)) {}

  Extremes run() && {
    CellTree::Node& root = *tree_.root();
    const Plane plane = mapping_.plane(root.box(), query_.inputs);
    for (Side& side : sides_) offer(side, root, plane);
    if (is_empty()) return {{empty_interval, true}};
    if (plane.defined != Defined::everywhere || tree_.peels() || !is_settled()) visit_points();
    for (std::size_t count = 0; count < most_halvings && !is_empty();) {
      const std::size_t before = count;
      for (Side& side : sides_) {
        if (side.is_stuck || is_empty() || is_settled(side)) continue;
        halve(side);
        ++count;
      }
      if (count == before) break;
    }
    if (is_empty()) return {{empty_interval, true}};
    const bool is_sharp = !tree_.peels() || std::ranges::all_of(sides_, [&](const Side& side) {
      return is_within_tolerance(side, side.candidates.top().bound - side.attained);
    });
    return {{outer(), is_settled() && is_sharp, has_hole_},
            {sides_[0].candidates.top().point, sides_[1].candidates.top().point}};
  }

 private:
  bool is_empty() const {
    return sides_[0].candidates.empty() || sides_[1].candidates.empty() || outer().is_empty();
  }

  Interval outer() const {
    return {-sides_[0].candidates.top().bound, sides_[1].candidates.top().bound};
  }

  void offer(Side& side, CellTree::Node& node, const Plane& plane, double ceiling = infinity) {
    if (plane.defined == Defined::nowhere) return;
    const auto end_of = [&](Interval a) { return side.sign > 0 ? a.upper : -a.lower; };
    auto [reach, point] = tree_.reach(node, solve::scaled(plane.normal, side.sign));
    if (reach == -infinity) return;
    const double bound =
        std::min({ceiling, end_of(plane.range), next_up(reach + end_of(plane.offset))});
    double bending = 2 * (plane.remainder - mapping_.lasting_remainder(node.box(), query_.inputs));
    if (const double value = point.empty() ? infinity : mapping_.value(point, middle_);
        std::isfinite(value))
      bending = std::min(bending, bound - side.sign * value);
    side.candidates.push({bound, &node, std::max(bending, 0.0), std::move(point)});
  }

  void visit_points() {
    for (const Vector& point : tree_.points()) {
      const double value = mapping_.value(point, middle_);
      has_hole_ = has_hole_ || std::isnan(value);
      if (!std::isfinite(value)) continue;
      for (Side& side : sides_) side.attained = std::max(side.attained, side.sign * value);
    }
  }

  /// The width that errors are measured by. Past a pole it is that of the known values.
  double width() const {
    const double found = outer().width();
    return found < infinity ? found : std::max(sides_[0].attained + sides_[1].attained, 0.0);
  }

  double slack_of_cell(const Candidate& candidate) const {
    return std::min(candidate.node->looseness() * usual_share, 2.0) * width() / 2;
  }

  bool is_within_tolerance(const Side& side, double slack) const {
    const double bound = side.candidates.top().bound;
    return bound < infinity && slack <= query_.tolerance * (width() + query_.added_width) +
                                            rounding_share * std::abs(bound);
  }

  bool is_settled(const Side& side) const {
    const Candidate& top = side.candidates.top();
    return is_within_tolerance(
        side, std::min(top.bound - side.attained, top.bending + slack_of_cell(top)));
  }

  bool is_settled() const { return is_settled(sides_[0]) && is_settled(sides_[1]); }

  void halve(Side& side) {
    const Candidate top = side.candidates.top();
    std::optional<std::size_t> coordinate;
    if (top.bending > slack_of_cell(top))
      coordinate = mapping_.culprit(tree_, top.node->box(), query_.inputs);
    if (!coordinate) coordinate = top.node->culprit();
    const CellTree::Halves* halves =
        coordinate ? tree_.halves(*top.node, *coordinate, query_.work_limit) : nullptr;
    side.is_stuck = halves == nullptr;
    if (side.is_stuck) return;
    side.candidates.pop();
    for (const auto& half : *halves) {
      if (half) offer(side, *half, mapping_.plane(half->box(), query_.inputs), top.bound);
    }
  }

  CellTree& tree_;
  Mapping& mapping_;
  const RangeQuery& query_;
  Vector middle_;
  std::array<Side, 2> sides_{Side{-1}, Side{1}};
  bool has_hole_ = false;
};

}  // namespace

Extremes image_range(CellTree& tree, Mapping& mapping, const RangeQuery& query) {
  if (tree.root() == nullptr) return {{empty_interval, true}};
  return RangeSearch(tree, mapping, query).run();
}

}  // namespace hullfit::search
