#include "slices.hpp"

#include <hullfit/solve/arithmetic.hpp>

#include "error_ranges.hpp"

namespace hullfit::search::output_error {
namespace {

constexpr std::size_t most_slices = 16;
/// A slice is not cut further once its width adds less than this share to the noise bound.
constexpr double enough_excess = 0.1;
/// The echo that the weights leave out.
constexpr double weight_cutoff = 1e-3;
/// Shorter weights see a slow drift less well, so they must lower the noise to this share of it.
constexpr double worthwhile_share = 0.9;

Weighting weighting_for(const Parallelotope& range, const InverseFilter& filter) {
  Weighting found{weights_of(filter, weight_cutoff), {0}};
  for (std::size_t p = 1; p < found.weights.size() + filter.order(); ++p)
    found.noise_gains.push_back(noise_gain(range, found.weights, p));
  return found;
}

/// Of 1/F̂ with its poles drawn in by various factors. The last is the newest equation alone.
Weighting best_weighting(const Parallelotope& range) {
  const std::size_t order = range.center.size() - 1;
  const InverseFilter exact(range.center, most_weights - 1);
  if (exact.forward_order() < order)
    return weighting_for(range, InverseFilter(solve::unit_vector(order + 1, 0), 1));
  Weighting best = weighting_for(range, exact);
  for (const double damping : InverseFilter::dampings) {
    Weighting other = weighting_for(range, exact.damped(damping));
    if (sum_of_sizes(other.noise_gains) < worthwhile_share * sum_of_sizes(best.noise_gains))
      best = std::move(other);
  }
  return best;
}

/// A slice, with what it takes to cut it.
struct Part {
  std::vector<Halfspace> halfspaces;
  Slice slice;
  Box tilted;
  /// The tilted coordinate whose width adds most to the noise bound, and what all of them add.
  std::size_t widest = 0;
  double excess = 0;
};

Vector padded(Vector row, std::size_t size) {
  row.resize(size);
  return row;
}

Vector mean_of(const Matrix& points) {
  Vector mean(points.empty() ? 0 : points.front().size());
  for (const Vector& point : points)
    solve::add_scaled(mean, 1 / static_cast<double>(points.size()), point);
  return mean;
}

/// Unless it is empty.
void add_part(std::vector<Part>& parts, std::vector<Halfspace> halfspaces, const Box& bounds,
              const Tilt& tilt) {
  Part part{std::move(halfspaces)};
  Slice& slice = part.slice;
  slice.polytope = solve::make_polytope(part.halfspaces, bounds);
  const solve::Hull& hull = slice.polytope->hull();
  if (hull.bounds.empty()) return;
  slice.bounds = intersect(hull.bounds, bounds);
  if (is_empty(slice.bounds)) return;
  slice.inner_point = mean_of(hull.points);
  part.tilted = tilt.image(slice.bounds);
  for (std::size_t i = 0; i < part.tilted.size(); ++i) {
    const Vector row = padded(tilt.rows[i], bounds.size());
    part.tilted[i] = intersect(part.tilted[i], {-slice.polytope->support(solve::scaled(row, -1)),
                                                slice.polytope->support(row)});
  }
  if (is_empty(part.tilted)) return;
  slice.range = Parallelotope::of(slice.bounds, part.tilted, tilt, 0);
  slice.weighting = best_weighting(slice.range);
  double most = 0;
  for (std::size_t i = 0; i < part.tilted.size(); ++i) {
    const double own = sum_of_sizes(convolve(slice.range.axes[i], slice.weighting.weights));
    part.excess += own;
    if (own > most) part.widest = i;
    most = std::max(most, own);
  }
  parts.push_back(std::move(part));
}

}  // namespace

std::optional<std::vector<Slice>> slices_of(const Set& set, std::size_t order) {
  const Box& bounds = set.bounds();
  if (is_empty(bounds)) return std::vector<Slice>();
  if (!is_bounded({bounds.begin(), bounds.begin() + static_cast<std::ptrdiff_t>(order)}))
    return std::nullopt;
  const std::vector<Halfspace> halfspaces = set.polyhedron().halfspaces;
  Matrix spread = solve::make_polytope(halfspaces, bounds)->hull().points;
  const Vector mean = mean_of(spread);
  for (Vector& point : spread) solve::add_scaled(point, -1, mean);
  const Tilt tilt = Tilt::for_spread(spread, order);

  std::vector<Part> parts;
  add_part(parts, halfspaces, bounds, tilt);
  for (std::size_t cuts = 1; cuts < most_slices && !parts.empty(); ++cuts) {
    const auto loosest = std::ranges::max_element(parts, {}, &Part::excess);
    if (loosest->excess <= enough_excess) break;
    const Part whole = std::move(*loosest);
    parts.erase(loosest);
    for (const double sign : {1.0, -1.0}) {
      std::vector<Halfspace> half = whole.halfspaces;
      half.push_back({solve::scaled(padded(tilt.rows[whole.widest], bounds.size()), sign),
                      sign * whole.tilted[whole.widest].midpoint()});
      add_part(parts, std::move(half), whole.slice.bounds, tilt);
    }
  }
  std::vector<Slice> slices;
  slices.reserve(parts.size());
  for (Part& part : parts) slices.push_back(std::move(part.slice));
  return slices;
}

}  // namespace hullfit::search::output_error
