// A part is an interval of x and a node. An x is dropped only where a part's planes prove that no θ
// of its node reaches the targets. When to keep the rest as it is decides only how sharp that is.
#include "preimage_search.hpp"

#include <hullfit/expression/branches.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <queue>

namespace hullfit::search {
namespace {

using expression::Defined;
using expression::point;

constexpr std::size_t most_parts = 3'000;
/// A part is kept once its planes seem this near the truth, as a share of the band's width.
constexpr double tolerance = 0.004;
/// So is one that adds less than this share to a piece.
constexpr double least_addition = 0.002;
/// A gap below this share of the wider piece beside it is within the tolerance, and makes no piece.
constexpr double least_gap = 0.02;
/// A part is looked at again, and not halved, if its planes have left at most this share of it.
constexpr double worthwhile_narrowing = 0.5;
constexpr double rounding_share = 1e-11;

struct Part {
  Interval x;
  CellTree::Node* node = nullptr;
  /// With no x to go by, the deepest part goes first, since one answer is enough.
  std::size_t depth = 0;

  bool operator<(const Part& other) const {
    return std::pair(x.width(), depth) < std::pair(other.x.width(), other.depth);
  }
};

/// What one function says of a part: normal·θ + slope·x must lie in `allowed`.
struct Strip {
  Plane plane;
  Interval allowed;
  /// Of normal·θ.
  Interval reach;
  /// About how much too wide `allowed` is at each end, through bending and through the node.
  double bending = 0;
  double looseness = 0;
  /// How much it may be.
  double room = 0;

  double slack() const { return bending + looseness; }
  Interval surely_allowed() const {
    if (!(slack() < infinity) || plane.defined != Defined::everywhere) return empty_interval;
    return {allowed.lower + slack(), allowed.upper - slack()};
  }
};

/// The x with slope·x in `allowed` − `reach`.
Interval solved(Interval x, const Strip& strip, Interval allowed) {
  if (!(allowed.lower < infinity && allowed.upper > -infinity)) return empty_interval;
  const Interval rest = expression::subtract(allowed, strip.reach);
  if (rest.is_empty()) return empty_interval;
  if (strip.plane.slope == 0) return rest.contains(0) ? x : empty_interval;
  return intersect(x, expression::divide(rest, point(strip.plane.slope)));
}

class PreimageSearch {
 public:
  PreimageSearch(CellTree& tree, std::vector<Mapping>& mappings, const Box& targets, Box inputs,
                 std::size_t open_input, std::size_t work_limit)
      : tree_(tree),
        mappings_(mappings),
        targets_(targets),
        inputs_(std::move(inputs)),
        open_(open_input),
        whole_(open_ == no_input ? point(0) : inputs_[open_]),
        work_limit_(work_limit) {}

  Images::Preimage run() && {
    parts_.push({whole_, tree_.root()});
    for (std::size_t count = 0; !parts_.empty(); ++count) {
      Part part = parts_.top();
      parts_.pop();
      part.x = not_yet_kept(part.x);
      if (part.x.is_empty()) continue;
      if (adds_little(part.x)) {
        keep(part.x);
      } else if (count < most_parts) {
        examine(part);
      } else {
        give_up(part.x);
      }
    }
    return {joined(), is_settled_ && !tree_.peels()};
  }

 private:
  /// Nothing if the function misses its target all over the part.
  std::optional<Strip> strip_of(std::size_t i, const Part& part) {
    const Box& box = part.node->box();
    Strip strip{mappings_[i].plane(box, inputs_, open_)};
    const Plane& plane = strip.plane;
    if (plane.defined == Defined::nowhere || intersect(plane.range, targets_[i]).is_empty())
      return std::nullopt;
    // A flat plane may stand across a pole or a jump, which leaves a gap.
    if (!(4 * plane.remainder < plane.range.width()) &&
        !expression::branches_of(mappings_[i].function(), box, inputs_).meets(targets_[i]))
      return std::nullopt;
    strip.allowed = expression::subtract(targets_[i], plane.offset);
    strip.reach = reach_both_ways(tree_, *part.node, plane.normal);
    if (strip.reach.is_empty()) return std::nullopt;

    if (open_ != no_input) inputs_[open_] = point(part.x.midpoint());
    const double lasting = mappings_[i].lasting_remainder(box, inputs_);
    if (open_ != no_input) inputs_[open_] = part.x;
    const auto finite = [](double size) { return std::isfinite(size) ? size : 0; };
    const double width = finite(targets_[i].width()) + finite(strip.reach.width()) +
                         finite(plane.offset.width() - 2 * plane.remainder);
    strip.bending = 2 * std::max(plane.remainder - lasting, 0.0);
    strip.looseness = std::min(part.node->looseness(), 2.0) * width / 2;
    strip.room = tolerance * width + rounding_share * finite(strip.reach.magnitude());
    return strip;
  }

  /// The x that all strips allow with one θ.
  template <typename Allowed>
  Interval allowed_by(const std::vector<Strip>& strips, Part part, const Allowed& allowed_of) {
    for (const Strip& strip : strips) part.x = solved(part.x, strip, allowed_of(strip));
    if (strips.size() == 1 || part.x.is_empty()) return part.x;
    std::vector<Halfspace> sides;
    for (const Strip& strip : strips) {
      Vector normal = strip.plane.normal;
      normal.push_back(strip.plane.slope);
      const Interval allowed = allowed_of(strip);
      if (allowed.lower > -infinity) sides.push_back({solve::scaled(normal, -1), -allowed.lower});
      if (allowed.upper < infinity) sides.push_back({std::move(normal), allowed.upper});
    }
    return tree_.reach_of_extra(*part.node, part.x, sides);
  }

  void examine(Part part) {
    if (open_ != no_input) inputs_[open_] = part.x;
    std::vector<Strip> strips;
    for (std::size_t i = 0; i < mappings_.size(); ++i) {
      std::optional<Strip> strip = strip_of(i, part);
      if (!strip) return;
      strips.push_back(std::move(*strip));
    }
    const double before = part.x.width();
    part.x = allowed_by(strips, part, [](const Strip& strip) { return strip.allowed; });
    if (part.x.is_empty()) return;
    const auto worst = std::ranges::max_element(strips, {}, [](const Strip& strip) {
      return strip.slack() > 0 ? strip.slack() / strip.room : 0;
    });
    if (worst->slack() <= worst->room) return keep(part.x);
    const Interval inner =
        allowed_by(strips, part, [](const Strip& strip) { return strip.surely_allowed(); });
    if (!inner.is_empty()) keep(inner);

    ++part.depth;
    if (!inner.is_empty() && worst->bending > worst->looseness && inner.width() > before / 4) {
      parts_.push({{part.x.lower, inner.lower}, part.node, part.depth});
      parts_.push({{inner.upper, part.x.upper}, part.node, part.depth});
    } else if (part.x.width() < worthwhile_narrowing * before) {
      parts_.push(part);
    } else if (!not_yet_kept(part.x).is_empty()) {
      halve(part, *worst, mappings_[static_cast<std::size_t>(worst - strips.begin())]);
    }
  }

  void halve(const Part& part, const Strip& strip, Mapping& mapping) {
    const double middle = part.x.midpoint();
    const bool can_halve_x = part.x.lower < middle && middle < part.x.upper;
    std::optional<std::size_t> coordinate;
    if (strip.bending > strip.looseness) {
      coordinate = mapping.culprit(tree_, part.node->box(), inputs_, open_,
                                   can_halve_x ? part.x.width() / whole_.width() : 0);
    }
    if (!coordinate) coordinate = part.node->culprit();
    if (coordinate == part.node->box().size()) {
      parts_.push({{part.x.lower, middle}, part.node, part.depth});
      parts_.push({{middle, part.x.upper}, part.node, part.depth});
      return;
    }
    const CellTree::Halves* halves =
        coordinate ? tree_.halves(*part.node, *coordinate, work_limit_) : nullptr;
    if (halves == nullptr) return give_up(part.x);
    for (const auto& half : *halves) {
      if (!half) continue;
      // What is kept already may lie amid the part, and need not be looked at again.
      Interval rest = part.x;
      for (const Interval piece : kept_) {
        if (!(rest.lower < piece.lower && piece.upper < rest.upper && piece.width() > 0)) continue;
        parts_.push({{rest.lower, piece.lower}, half.get(), part.depth});
        rest.lower = piece.upper;
      }
      parts_.push({rest, half.get(), part.depth});
    }
  }

  /// Without the ends that are kept already.
  Interval not_yet_kept(Interval x) const {
    for (const Interval piece : kept_) {
      if (piece.contains(x.lower) && piece.contains(x.upper)) return empty_interval;
      if (piece.contains(x.lower)) x.lower = piece.upper;
      if (piece.contains(x.upper)) x.upper = piece.lower;
    }
    return x;
  }

  bool adds_little(Interval x) const {
    return std::ranges::any_of(kept_, [&](Interval piece) {
      return x.width() <= least_addition * piece.width() &&
             hull(piece, x).width() <= (1 + least_addition) * piece.width();
    });
  }

  void keep(Interval x) {
    const Interval added = x;
    std::erase_if(kept_, [&](Interval piece) {
      if (intersect(piece, added).is_empty()) return false;
      x = hull(x, piece);
      return true;
    });
    kept_.insert(std::ranges::upper_bound(kept_, x.lower, {}, &Interval::lower), x);
  }

  void give_up(Interval x) {
    keep(x);
    is_settled_ = false;
  }

  std::vector<Interval> joined() const {
    std::vector<Interval> pieces;
    for (Interval part : kept_) {
      while (!pieces.empty() && part.lower - pieces.back().upper <=
                                    least_gap * std::max(part.width(), pieces.back().width())) {
        part = hull(part, pieces.back());
        pieces.pop_back();
      }
      pieces.push_back(part);
    }
    return pieces;
  }

  CellTree& tree_;
  std::vector<Mapping>& mappings_;
  const Box& targets_;
  Box inputs_;
  std::size_t open_;
  Interval whole_;
  std::size_t work_limit_;
  std::priority_queue<Part> parts_;
  /// In order and apart.
  std::vector<Interval> kept_;
  bool is_settled_ = true;
};

}  // namespace

Images::Preimage search_preimage(CellTree& tree, std::vector<Mapping>& mappings, const Box& targets,
                                 Box inputs, std::size_t open_input, std::size_t work_limit) {
  if (tree.root() == nullptr) return {};
  return PreimageSearch(tree, mappings, targets, std::move(inputs), open_input, work_limit).run();
}

}  // namespace hullfit::search
