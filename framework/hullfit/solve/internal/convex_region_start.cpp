// Head starts for a convex region's LPs. They decide how soon an answer comes, and not what it is.
#include <hullfit/sdk/standard_arithmetic.hpp>

#include "convex_region.hpp"
#include "edge_walk.hpp"
#include "minimax.hpp"

namespace hullfit::solve {
namespace {

/// From so many parameters on, walking from corner to corner beats solving each LP from nothing.
constexpr std::size_t least_walked_parameters = 16;
/// A walk prices every row at every pivot, so it takes up and tolerates only so many.
constexpr std::size_t most_sides_taken(std::size_t n) { return 50 * n; }
constexpr std::size_t most_walked_rows(std::size_t n) { return 200 * n; }
/// A corner at distance d reaches about d/√n along a row's normal, and seldom this many times that.
constexpr double rare_reach = 3.5;

}  // namespace

const Minimax& ConvexRegion::minimax() {
  const StandardArithmetic standard;
  if (!minimax_)
    minimax_ = minimax_fit(*premises_, hull_ ? hull_->rows : std::vector<std::size_t>());
  return *minimax_;
}

void ConvexRegion::find_head_start(std::vector<LpSolution>& solutions) {
  const std::size_t n = limits_.size();
  const std::size_t rows = pending_.size();
  if (rows == 0 || !pending_rows_.empty() || !chords_.empty()) return;
  const bool is_long = Shortlist::suits(pending_, frame());
  if (is_long || (n >= least_walked_parameters && Surroundings::can_use(frame()))) {
    const Minimax& fit = minimax();
    // If the region is empty, these rows show it at once.
    for (const std::size_t row : premises_->rows_of(fit.samples)) {
      for (const bool upper : {true, false}) add_side(row, upper);
    }
    if (is_long && !fit.point.empty()) {
      shortlist_ = Shortlist::around(pending_, frame(), {probe_at(fit.point)},
                                     Shortlist::Use::repeatedly, premises_->context);
    }
  }
  if (shortlist_ || rows < std::max<std::size_t>(250 * n * n, 4096)) return;
  restrict_to(spread_sample(rows, Shortlist::sample_size(pending_)));
  bound_axes(solutions);
  pending_ = premises_->strips;
  pending_rows_.clear();
}

void ConvexRegion::take_sides_near(const Surroundings& middle, double distance) {
  const std::size_t n = limits_.size();
  const NearRows* listed = shortlist_ ? &shortlist_->tiers().back() : nullptr;
  const Strips& strips = listed != nullptr ? listed->strips : pending_;
  double radius = rare_reach * distance / std::sqrt(n);
  if (strips.size() > most_sides_taken(n))
    radius = std::min(radius, middle.radius_for(strips, most_sides_taken(n)));
  if (!(radius > 0 && radius < infinity)) return;
  const NearRows near = middle.rows_within(strips, radius, premises_->context);
  // Where ties make a cluster of rows equally near, the sample says little about their number.
  for (std::size_t i = 0; i < std::min(near.rows.size(), 2 * most_sides_taken(n)); ++i) {
    const std::size_t row =
        pending_row(listed != nullptr ? listed->rows[near.rows[i]] : near.rows[i]);
    const double error = near.strips.residual(i, minimax().point);
    const double bound = near.strips.bound[i];
    add_side(row, error < 0);
    // The two sides' clearances are to each other as their slacks.
    if (near.clearances[i] * (bound + std::abs(error)) < radius * (bound - std::abs(error)))
      add_side(row, error >= 0);
  }
}

void ConvexRegion::guess_bases(const Matrix& objectives, std::vector<LpSolution>& solutions) {
  const std::size_t n = limits_.size();
  const bool has_middle = minimax_ && !minimax_->point.empty() && Surroundings::can_use(frame());
  if (n < least_walked_parameters || objectives.size() < n || !solutions.front().basis.empty() ||
      (pending_.size() > 0 && !has_middle) || system_.constraints().size() > most_walked_rows(n)) {
    return;
  }
  std::vector<LpSolution> first;
  if (!optimize({objectives.front()}, first) || first.front().status != LpStatus::optimal) return;
  Vector middle(n);
  if (has_middle) {
    const Surroundings surroundings(frame(), {probe_at(minimax_->point)});
    const Vector step = surroundings.coordinates_of(frame().to_parameters(first.front().point));
    if (pending_.size() > 0) take_sides_near(surroundings, norm(step));
    middle = first.front().point;
    add_scaled(middle, -1, step);
  }
  std::vector<Basis> bases =
      walk_to_optima(system_.program(), first.front(), middle, objectives, premises_->context);
  for (std::size_t i = 0; i < bases.size(); ++i) solutions[i].basis = std::move(bases[i]);
}

}  // namespace hullfit::solve
