#include "preimage.hpp"

#include <queue>

namespace hullfit::analysis {
namespace {

/// Usually a few dozen are needed. Past this many, all that are left are kept.
constexpr std::size_t most_cells = 10'000;
/// A cell is not divided further once it is this share of the widest part kept, and of its own
/// distance from zero.
constexpr double resolution = 1e-9;
/// The same where outputs conflict only jointly, which only halving can close in on.
constexpr double joint_resolution = 1e-5;
/// Distances from zero count as at least this, or an end at zero would take a thousand halvings.
constexpr double least_distance = 1e-6;
/// This share of the distance from zero is small in any case.
constexpr double last_bits = 16 * unit_roundoff;
/// Rounding may leave a gap of this share near an end. It makes no new piece.
constexpr double least_gap = 1e-6;
/// The doubles crowd towards zero, so a pole there is approached by this factor a step.
constexpr double step_towards_zero = 0x1p-16;

struct Cell {
  Interval x;
  /// Each output allows some x in it that all together do not.
  bool is_disputed = false;

  bool operator<(const Cell& other) const { return x.width() < other.x.width(); }
};

class Search {
 public:
  Search(Exclusion& exclusion, const OpenSample& sample) : exclusion_(exclusion), sample_(sample) {}

  Preimage run(Interval within) && {
    cells_.push({within});
    // The widest go first, so what is left at the limit is small.
    for (std::size_t count = 0; !cells_.empty(); ++count) {
      const Cell cell = cells_.top();
      cells_.pop();
      if (!exclusion_.box_allows(sample_, cell.x)) continue;
      if (count < most_cells) {
        examine(cell);
      } else {
        give_up(cell.x);
      }
    }
    return {joined(), is_rough_};
  }

 private:
  void examine(const Cell& cell) {
    if (cell.is_disputed && !exclusion_.jointly_allows(sample_, cell.x)) return;
    const auto cuts = exclusion_.cut(sample_, cell.x);
    if (!cuts) return approach_pole(cell.x);
    const bool is_last = is_small(cell.x, cell.is_disputed ? joint_resolution : resolution);
    for (const auto& [outer, inner] : *cuts) {
      if (outer.is_empty()) continue;
      if (is_last) {
        keep(outer);
      } else if (inner.is_empty()) {
        cells_.push({outer, cell.is_disputed});
      } else if (is_disputed(inner)) {
        cells_.push({outer, true});
      } else {
        keep(inner);
        if (outer.lower < inner.lower) cells_.push({{outer.lower, inner.lower}, cell.is_disputed});
        if (inner.upper < outer.upper) cells_.push({{inner.upper, outer.upper}, cell.is_disputed});
      }
    }
  }

  bool is_disputed(Interval x) {
    if (!exclusion_.judges_jointly() || is_small(x, joint_resolution)) return false;
    // The very ends may be allowed only by rounding.
    const double inset = resolution * x.width();
    return std::ranges::any_of(
        std::array{x.lower + inset, x.midpoint(), x.upper - inset},
        [&](double each) { return !exclusion_.jointly_allows(sample_, expression::point(each)); });
  }

  void approach_pole(Interval x) {
    double split = x.midpoint();
    if (x.lower < 0 && x.upper > 0) {
      split = 0;
    } else if (x.contains(0) && x.width() > 0) {
      split = (x.lower + x.upper) * step_towards_zero;
      if (split == 0) {
        // No table can hold a number between zero and the least double.
        cells_.push({expression::point(0)});
        constexpr double least = std::numeric_limits<double>::denorm_min();
        cells_.push({x.upper > 0 ? Interval{least, x.upper} : Interval{x.lower, -least}});
        return;
      }
    }
    if (split <= x.lower || split >= x.upper) return give_up(x);
    cells_.push({{x.lower, split}});
    cells_.push({{split, x.upper}});
  }

  bool is_small(Interval x, double share) const {
    const double scale = std::min(widest_, std::max(x.magnitude(), least_distance));
    return x.width() <=
           std::max({share * scale, last_bits * x.magnitude(), std::numeric_limits<double>::min()});
  }

  void keep(Interval x) {
    kept_.push_back(x);
    widest_ = std::max(widest_, x.width());
  }

  void give_up(Interval x) {
    keep(x);
    is_rough_ = true;
  }

  std::vector<Interval> joined() {
    std::ranges::sort(kept_, {}, &Interval::lower);
    std::vector<Interval> pieces;
    for (const Interval part : kept_) {
      if (!pieces.empty() && (part.lower <= pieces.back().upper ||
                              is_small({pieces.back().upper, part.lower}, least_gap))) {
        pieces.back() = hull(pieces.back(), part);
      } else {
        pieces.push_back(part);
      }
    }
    return pieces;
  }

  Exclusion& exclusion_;
  const OpenSample& sample_;
  std::priority_queue<Cell> cells_;
  std::vector<Interval> kept_;
  double widest_ = 0;
  bool is_rough_ = false;
};

}  // namespace

Preimage find_preimage(Exclusion& exclusion, const OpenSample& sample, Interval within) {
  return Search(exclusion, sample).run(within);
}

}  // namespace hullfit::analysis
