// Uncertain regressors: |y − xθ| ≤ ε + Δ·|θ| is a polytope in each orthant. The search splits on a
// sign only while it is in doubt and its piece could decide a bound.
#include <hullfit/sdk/standard_arithmetic.hpp>

#include "convex_region.hpp"
#include "local_search.hpp"
#include "unions.hpp"

namespace hullfit::solve {
namespace {

/// Listing or saving the pieces first settles all signs, while there are at most this many.
constexpr std::size_t most_listed_pieces = 64;

/// New chords are worth a second round of LPs once a side has shrunk to this share.
constexpr double worthwhile_shrinkage = 0.25;
/// A decided piece leads an undecided one that reaches farther by only this share of its width.
constexpr double tie_share = 1e-10;

struct Piece {
  std::shared_ptr<ConvexRegion> region;
  /// The prior and the signs chosen so far.
  Box limits;
  /// The best proved box around the piece.
  Box enclosure;
  /// No sign was in doubt, so the region is exact and not a relaxation.
  bool decided = false;
  /// The latest bound in the direction being searched.
  std::optional<double> value;

  const Box& bounds() const { return region->hull().bounds; }
};

class OrthantUnion final : public PolytopeUnion {
 public:
  OrthantUnion(std::shared_ptr<const Premises> premises, std::size_t budget)
      : premises_(std::move(premises)), budget_(budget) {
    const Strips& strips = premises_->strips;
    const std::size_t n = premises_->dimension();
    const std::vector<std::size_t> rows = spread_sample(strips.size(), 12 * n);
    for (const Column& spread : strips.spreads) {
      double sum = 0;
      for (const std::size_t row : rows) sum += spread[row];
      usual_spreads_.push_back(sum);
    }
    Box enclosure = premises_->prior;
    if (doubts(enclosure) > 0) {
      if (const auto section = premises_->section(rows))
        enclosure = intersect(section->bounds(), enclosure);
    }
    add_piece(premises_->prior, std::move(enclosure), {}, strips.size() > 4000 + 200 * n);
  }

  const Hull& hull() override {
    if (hull_) return *hull_;
    const std::size_t n = premises_->dimension();
    // The sides take turns, so that a spent budget leaves none of them unrefined.
    std::vector<const Piece*> leaders(2 * n);
    for (bool changed = true; changed && !pieces_.empty();) {
      changed = false;
      for (std::size_t side = 0; side < 2 * n && !pieces_.empty(); ++side) {
        const std::size_t leader = leading_piece(side);
        leaders[side] = &pieces_[leader];
        changed = split(leader) || changed;
      }
    }
    Hull found{.bounds = Box(n, empty_interval), .certified = true, .exact = true};
    for (const Piece& piece : pieces_) {
      found.bounds = hullfit::hull(found.bounds, piece.bounds());
    }
    for (std::size_t side = 0; side < 2 * n && !pieces_.empty(); ++side) {
      const Hull& own = leaders[side]->region->hull();
      found.exact = found.exact && leaders[side]->decided && own.exact;
      found.rounding_share = std::max(found.rounding_share, own.rounding_share);
      if (leaders[side]->decided && own.points.size() == 2 * n)
        found.points.push_back(own.points[side]);
      found.rows.insert(found.rows.end(), own.rows.begin(), own.rows.end());
    }
    make_distinct(found.rows);
    return hull_.emplace(std::move(found));
  }

  bool is_empty() override {
    const auto is_decided = [](const Piece& piece) { return piece.decided; };
    while (!pieces_.empty() && std::none_of(pieces_.begin(), pieces_.end(), is_decided)) {
      if (!split(pieces_.size() - 1)) break;
    }
    return pieces_.empty();
  }

  double support(VectorView direction) override {
    const Box& bounds = hull().bounds;
    for (Piece& piece : pieces_) piece.value.reset();
    while (!pieces_.empty()) {
      std::size_t leader = 0;
      double best = -infinity;
      for (std::size_t i = 0; i < pieces_.size(); ++i) {
        Piece& piece = pieces_[i];
        if (!piece.value && box_support(piece.bounds(), direction) >= best) {
          piece.value = piece.region->support(direction);
        }
        if (!piece.value || *piece.value < best || (*piece.value == best && !piece.decided))
          continue;
        best = *piece.value;
        leader = i;
      }
      if (!split(leader)) return std::min(best, box_support(bounds, direction));
    }
    // Every piece of a set that was not shown empty in time has since been refuted.
    return hullfit::is_empty(bounds) ? -infinity : box_support(bounds, direction);
  }

  bool contains(VectorView point) override {
    return premises_->prior_holds_at(point) && premises_->broken_samples(point).empty();
  }

  std::vector<std::shared_ptr<Polytope>> pieces() override {
    settle_signs();
    std::vector<std::shared_ptr<Polytope>> regions;
    if (pieces_.size() > most_listed_pieces) return regions;
    for (const Piece& piece : pieces_) regions.push_back(piece.region);
    return regions;
  }

  std::vector<std::size_t> unexplained_samples() override { return {}; }

  Facets essential_rows() override {
    settle_signs();
    Facets all{.rows = refuting_rows_, .complete = pieces_.size() <= most_listed_pieces};
    for (const Piece& piece : pieces_) {
      const std::vector<std::size_t>& deciding = piece.region->hull().rows;
      all.rows.insert(all.rows.end(), deciding.begin(), deciding.end());
      if (pieces_.size() > most_listed_pieces) continue;
      const Facets& own = piece.region->facets(1.0 / static_cast<double>(pieces_.size()));
      all.rows.insert(all.rows.end(), own.rows.begin(), own.rows.end());
      all.complete = all.complete && own.complete && piece.decided;
    }
    make_distinct(all.rows);
    return all;
  }

  Matrix attained_points() override {
    if (hullfit::is_empty(hull().bounds)) return {};
    const StandardArithmetic standard;
    Matrix hints(2 * premises_->dimension());
    for (std::size_t side = 0; side < hints.size() && !pieces_.empty(); ++side) {
      const Matrix& points = pieces_[leading_piece(side)].region->hull().points;
      if (points.size() == hints.size()) hints[side] = points[side];
    }
    return solve::attained_points(*premises_, 0, robust_fit(*premises_, 0).point, hull().bounds,
                                  hints);
  }

 private:
  std::size_t doubts(const Box& box) const {
    const std::vector<std::size_t>& uncertain = premises_->uncertain;
    return static_cast<std::size_t>(std::count_if(
        uncertain.begin(), uncertain.end(), [&](std::size_t j) { return straddles_zero(box[j]); }));
  }

  /// Whether new chords over `after` would be much closer than those over `before`.
  bool has_shrunk(const Box& before, const Box& after) const {
    const std::vector<std::size_t>& uncertain = premises_->uncertain;
    return std::any_of(uncertain.begin(), uncertain.end(), [&](std::size_t j) {
      return straddles_zero(before[j]) &&
             (!straddles_zero(after[j]) ||
              after[j].width() < worthwhile_shrinkage * before[j].width());
    });
  }

  /// Bounds narrow the chords and chords the bounds, so repeat while that pays.
  void add_piece(const Box& limits, Box enclosure, std::vector<std::size_t> seeds,
                 bool sample_first) {
    const std::size_t n = limits.size();
    enclosure = intersect(std::move(enclosure), limits);
    for (int round = 0;; ++round) {
      const bool decided = doubts(enclosure) == 0;
      sample_first = sample_first && !decided;
      auto region = std::make_shared<ConvexRegion>(premises_, limits, enclosure, seeds);
      if (sample_first) region->restrict_to(spread_sample(premises_->strips.size(), 200 * n));
      const Hull& found = region->hull();
      if (region->is_empty()) {
        const std::vector<std::size_t> rows = region->working_rows();
        refuting_rows_.insert(refuting_rows_.end(), rows.begin(), rows.end());
        return;
      }
      const bool again = !decided && round < 12 && has_shrunk(enclosure, found.bounds);
      enclosure = found.bounds;
      if (!again && (!sample_first || doubts(enclosure) <= 2)) {
        pieces_.push_back({std::move(region), limits, std::move(enclosure), decided, {}});
        return;
      }
      sample_first = sample_first && again;
      refuting_rows_.insert(refuting_rows_.end(), found.rows.begin(), found.rows.end());
      seeds = found.rows;
    }
  }

  /// False if the piece is decided or the budget is spent.
  bool split(std::size_t index) {
    if (pieces_[index].decided || tried_ + 2 > budget_) return false;
    tried_ += 2;
    premises_->context.progress("trying signs",
                                static_cast<double>(tried_) / static_cast<double>(budget_));
    const Piece piece = std::move(pieces_[index]);
    pieces_.erase(pieces_.begin() + static_cast<std::ptrdiff_t>(index));

    // The chord lies farthest above |θⱼ| at zero.
    std::size_t chosen = 0;
    double widest = -1;
    for (std::size_t i = 0; i < usual_spreads_.size(); ++i) {
      const Interval side = piece.enclosure[premises_->uncertain[i]];
      if (!straddles_zero(side)) continue;
      const double gap =
          side == Interval{} ? infinity : usual_spreads_[i] * chord_over(side).intercept;
      if (gap <= widest) continue;
      widest = gap;
      chosen = premises_->uncertain[i];
    }
    const std::vector<std::size_t>& seeds = piece.region->hull().rows;
    refuting_rows_.insert(refuting_rows_.end(), seeds.begin(), seeds.end());
    if (widest < 0) {
      add_piece(piece.limits, piece.enclosure, seeds, false);
      return true;
    }
    for (const Interval half : {Interval{-infinity, 0}, Interval{0, infinity}}) {
      Box limits = piece.limits;
      limits[chosen] = intersect(limits[chosen], half);
      add_piece(limits, piece.enclosure, seeds, false);
    }
    return true;
  }

  /// The piece that reaches farthest on one of `axis_directions`; a decided one if it about ties.
  std::size_t leading_piece(std::size_t side) const {
    const auto reach = [&](const Piece& piece) {
      const Interval own = piece.bounds()[side / 2];
      const double bonus = piece.decided && own.is_bounded() ? tie_share * own.width() : 0;
      return std::pair((side % 2 == 0 ? own.upper : -own.lower) + bonus, piece.decided);
    };
    std::size_t leader = 0;
    for (std::size_t i = 1; i < pieces_.size(); ++i) {
      if (reach(pieces_[i]) >= reach(pieces_[leader])) leader = i;
    }
    return leader;
  }

  void settle_signs() {
    hull();
    for (std::size_t i = 0; i < pieces_.size() && pieces_.size() < most_listed_pieces;) {
      if (!split(i)) ++i;
    }
  }

  std::shared_ptr<const Premises> premises_;
  std::size_t budget_;
  std::size_t tried_ = 0;
  Vector usual_spreads_;
  std::vector<Piece> pieces_;
  /// Rows that ruled out the orthants with no piece.
  std::vector<std::size_t> refuting_rows_;
  std::optional<Hull> hull_;
};

}  // namespace

std::shared_ptr<PolytopeUnion> make_orthant_union(std::shared_ptr<const Premises> premises,
                                                  std::size_t budget) {
  return std::make_shared<OrthantUnion>(std::move(premises), budget);
}

}  // namespace hullfit::solve
