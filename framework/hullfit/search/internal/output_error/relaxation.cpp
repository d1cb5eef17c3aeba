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

/// Of the ℓ1 norm of c∗g over a range of c: what each axis adds, and the whole less 1.
struct Excess {
  Vector by_axis;
  double whole = 0;
};

Excess excess_of(const InverseFilter& filter, const Parallelotope& range) {
  const Vector response = filter.impulse_response(filter.reach(rough_cutoff));
  // An echo that lasts to a run's end is taken up by the edge values.
  const Vector central = convolve(range.center, response);
  const VectorView within = VectorView(central).first(response.size()).subspan(filter.order());
  Excess excess{{}, std::max(0.0, sum_of_sizes(within) - 1)};
  for (const Vector& axis : range.axes)
    excess.whole += excess.by_axis.emplace_back(sum_of_sizes(convolve(axis, response)));
  return excess;
}

}  // namespace

Relaxation::Relaxation(const Record& record, std::size_t unit_lag, Box box, const Box& tilted,
                       const Tilt& tilt)
    : enclosure_{std::move(box), unit_lag} {
  const auto of_polynomial = [&](const Box& whole) {
    return Box(whole.begin(), whole.begin() + static_cast<std::ptrdiff_t>(record.order));
  };
  const Box sides = of_polynomial(enclosure_.box);
  enclosure_.polynomials = {
      Parallelotope::of(sides, of_polynomial(tilted), tilt, unit_lag),
      Parallelotope::of(sides, sides, Tilt::for_spread({}, record.order), unit_lag)};
  const Parallelotope& range = enclosure_.polynomials.front();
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
  const double cutoff = std::clamp(cutoff_share * share, cutoffs.lower, cutoffs.upper);
  const bool is_narrow = excess.whole < 1 && unit_lag == 0 &&
                         exact.forward_order() == record.order &&
                         tilted.size() == record.coordinate_count();
  enclosure_.errors =
      is_narrow ? ErrorRanges::within(record, Parallelotope::of(enclosure_.box, tilted, tilt, 0),
                                      range, exact, cutoff)
                : ErrorRanges::stated(record);
  unknown_share_ = sum_of_sizes(enclosure_.errors.radii) / sum_of_sizes(record.outer_bounds);
  finder_.emplace(record, enclosure_, FilteredRecord(record, std::move(filter), cutoff), share);
}

}  // namespace hullfit::search::output_error
