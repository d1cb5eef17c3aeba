#include "relaxation.hpp"

#include <hullfit/solve/arithmetic.hpp>

namespace hullfit::search::output_error {
namespace {

/// The echo that is left out in judging a filter.
constexpr double rough_cutoff = 1e-3;
/// The echo that the cuts leave out, as a share of how loose they are anyway, and its limits.
constexpr double cutoff_share = 1e-3;
constexpr Interval cutoffs{1e-10, 1e-3};
/// A filter that adds more than this share to the noise bound is damped until it does not.
constexpr double most_excess = 4;
/// A run offers its worst reading from each of at most this many stretches.
constexpr std::size_t most_stretches = 64;
constexpr std::size_t shortest_stretch = 8;
constexpr std::size_t most_cuts = 4;

/// Of the ℓ1 norm of c∗g over a range of c: what each axis adds, and the whole less 1.
struct Excess {
  Vector by_axis;
  double whole = 0;
};

Excess excess_of(const InverseFilter& filter, const PolynomialRange& range) {
  const Vector response = filter.impulse_response(filter.reach(rough_cutoff));
  // An echo that lasts to a run's end is taken up by the edge values.
  const Vector central = convolve(range.center, response);
  const VectorView within = VectorView(central).first(response.size()).subspan(filter.order());
  Excess excess{{}, std::max(0.0, sum_of_sizes(within) - 1)};
  for (const Vector& axis : range.axes)
    excess.whole += excess.by_axis.emplace_back(sum_of_sizes(convolve(axis, response)));
  return excess;
}

/// Errors whose weighted sum seems to be too large by a factor.
struct Suspect {
  double factor = 0;
  std::size_t run = 0;
  std::vector<EdgeEffect::Term> terms;
};

}  // namespace

Relaxation::Relaxation(const Record& record, std::size_t unit_lag, Box box, const Box& tilted,
                       const Tilt& tilt)
    : record_(&record), unit_lag_(unit_lag), box_(std::move(box)) {
  const Box sides(box_.begin(), box_.begin() + static_cast<std::ptrdiff_t>(record.order));
  ranges_ = {PolynomialRange::of(sides, tilted, tilt, unit_lag),
             PolynomialRange::of(sides, sides, Tilt::for_spread({}, record.order), unit_lag)};
  const PolynomialRange& range = ranges_.front();
  const InverseFilter exact(range.center, record.longest_run);
  InverseFilter filter = exact;
  Excess excess = excess_of(filter, range);
  for (const double damping : InverseFilter::dampings) {
    if (excess.whole <= most_excess) break;
    InverseFilter other = exact.damped(damping);
    Excess lower = excess_of(other, range);
    if (!(lower.whole < excess.whole)) continue;
    filter = std::move(other);
    excess = std::move(lower);
  }
  blame_ = std::move(excess.by_axis);
  const double share = sum_of_sizes(blame_);
  filtered_.emplace(record, std::move(filter),
                    std::clamp(cutoff_share * share, cutoffs.lower, cutoffs.upper));
  bounds_ = record.outer_bounds;
  for (double& bound : bounds_) bound += share * record.mean_bound;
  fits_.resize(record.runs.size());
}

std::size_t Relaxation::separate(VectorView point, std::vector<Cut>& cuts) {
  const Record& record = *record_;
  const Vector polynomial = polynomial_of(point.first(record.order), unit_lag_);
  std::size_t work = 0;
  std::vector<Suspect> suspects;
  for (std::size_t index = 0; index < record.runs.size(); ++index) {
    const Run& run = record.runs[index];
    filtered_->errors_at(run, polynomial, point.subspan(record.order), errors_);
    const VectorView bounds = record.part(bounds_, run);
    const EdgeEffect& effect = filtered_->edge_effect(run);
    work += errors_.size() + effect.size() * record.order;

    // The edges are where the filter has least to go on, and so errs least: judge them strictly.
    EdgeEffect::Minimax& fit = fits_[index];
    fit = effect.minimax(errors_, record.part(record.outer_bounds, run), 1, fit);
    if (fit.level > 1 && !fit.terms.empty()) suspects.push_back({fit.level, index, fit.terms});
    effect.add(fit.edges, errors_);

    const std::size_t stretch = std::max(shortest_stretch, errors_.size() / most_stretches);
    for (std::size_t first = 0; first < errors_.size(); first += stretch) {
      double factor = 1;
      std::size_t worst = 0;
      for (std::size_t p = first; p < std::min(errors_.size(), first + stretch); ++p) {
        if (!(std::abs(errors_[p]) > factor * bounds[p])) continue;
        factor = std::abs(errors_[p]) / bounds[p];
        worst = p;
      }
      if (factor > 1)
        suspects.push_back({factor, index, {{worst, std::copysign(1.0, errors_[worst])}}});
    }
  }

  std::ranges::stable_sort(suspects, std::greater(), &Suspect::factor);
  std::size_t found = 0;
  std::size_t tried = 0;
  for (const Suspect& suspect : suspects) {
    if (found == most_cuts || tried++ == 2 * most_cuts) break;
    const Run& run = record.runs[suspect.run];
    const Combination combination = filtered_->combination(run, suspect.terms);
    work += combination.multipliers.size() * (record.coordinate_count() + record.order);
    std::optional<Halfspace> cut = cut_from(record, run, combination, box_, ranges_, unit_lag_);
    if (!cut || solve::dot(cut->normal, point) <= cut->offset) continue;
    cut->normal.resize(point.size());
    cuts.push_back({std::move(cut->normal), cut->offset});
    ++found;
  }
  return work;
}

}  // namespace hullfit::search::output_error
