// The equations of rows k, k − 1, …, weighted by g₀ = 1, g₁, …, add up to
//   e(k) = (g∗r)(k) − Σₚ (c∗g)ₚ·e(k − p),   p ≥ 1,
// where r is the misfit, which is linear in (c, b). The sum is small, as g is nearly 1/c. For g∗r
// stands a, the filter's own output. If ĉ∗a = r + d and ĉ∗g = δ + t, then g∗r = a + t∗a − g∗d, and
// both d and t are measured.
#include "error_ranges.hpp"

#include <hullfit/solve/arithmetic.hpp>

namespace hullfit::search::output_error {
namespace {

/// By how many equations there are to weight, less 1: the sum of the noise gains.
Vector total_gains(const Parallelotope& polynomials, VectorView weights) {
  Vector totals;
  double settled = 0;
  for (std::size_t count = 1; count <= weights.size(); ++count) {
    if (count > 1) settled += noise_gain(polynomials, weights, count - 1);
    double& total = totals.emplace_back(settled);
    for (std::size_t p = count; p + 1 < count + polynomials.center.size(); ++p)
      total += noise_gain(polynomials, weights.first(count), p);
  }
  return totals;
}

/// How much of the misfit the axes leave out, by rounding or in the region's slack.
double misfit_doubt(const Record& record, const Parallelotope& region) {
  const double rounding = solve::double_error(region.center.size());
  double doubt = 0;
  for (std::size_t j = 0; j < region.center.size(); ++j) {
    double size = std::abs(region.center[j]) + region.slack[j];
    for (const Vector& axis : region.axes) size += std::abs(axis[j]);
    const bool is_input = j > record.order;
    const double largest =
        is_input ? record.largest_inputs[j - record.order - 1] : record.largest_reading;
    doubt += (region.slack[j] + rounding * size) * largest;
    if (is_input) doubt += size * rounding_of(largest, record.input_rounding[j - record.order - 1]);
  }
  return doubt;
}

/// At least the largest |ĉ∗a − r|.
double defect_of(VectorView polynomial, VectorView output, Vector misfit) {
  const std::size_t order = polynomial.size() - 1;
  const double size = largest_of(misfit) + sum_of_sizes(polynomial) * largest_of(output);
  for (std::size_t lag = 0; lag <= order; ++lag)
    solve::add_scaled(misfit, -polynomial[lag], output.subspan(order - lag, misfit.size()));
  return largest_of(misfit) + solve::double_error(order + 1) * size;
}

}  // namespace

Vector weights_of(const InverseFilter& filter, double cutoff) {
  Vector weights = filter.impulse_response({filter.reach(cutoff).after, 0});
  weights.erase(weights.begin(), weights.begin() + static_cast<std::ptrdiff_t>(filter.order()));
  return weights;
}

double noise_gain(const Parallelotope& polynomials, VectorView weights, std::size_t p) {
  Vector window(polynomials.center.size());
  for (std::size_t lag = 0; lag < window.size() && lag <= p; ++lag)
    window[lag] = p - lag < weights.size() ? weights[p - lag] : 0;
  return polynomials.dot(window.data()).magnitude();
}

ErrorRanges ErrorRanges::stated(const Record& record) {
  return {Vector(record.readings.size()), record.outer_bounds};
}

ErrorRanges ErrorRanges::within(const Record& record, const Parallelotope& region,
                                const Parallelotope& polynomials, const InverseFilter& filter,
                                double cutoff) {
  const std::size_t order = record.order;
  const Vector weights = weights_of(filter, cutoff);
  const Vector gains = total_gains(polynomials, weights);
  const double length = sum_of_sizes(weights);
  const double tail = sum_of_sizes(VectorView(convolve(polynomials.center, weights)).subspan(1)) +
                      solve::double_error(order) * length * sum_of_sizes(polynomials.center);
  // Every term of a radius is positive, so one factor covers the rounding of all their sums.
  const double growth = 1 + solve::double_error(4 * (weights.size() + region.center.size()));
  const double doubt = misfit_doubt(record, region);

  ErrorRanges ranges = stated(record);
  Vector misfit;
  Vector central;
  Vector output;
  for (const Run& run : record.runs) {
    double common = length * doubt;
    const auto run_filter = [&](VectorView direction, Vector& into) {
      record.misfit(record.readings, run, direction.first(order + 1), direction.subspan(order + 1),
                    misfit);
      filter.solve(misfit, {}, into);
      common += length * defect_of(polynomials.center, into, misfit) + tail * largest_of(into);
    };
    run_filter(region.center, central);
    Vector spread(central.size());
    for (const Vector& axis : region.axes) {
      run_filter(axis, output);
      for (std::size_t p = 0; p < spread.size(); ++p) spread[p] += std::abs(output[p]);
    }
    const VectorView bounds = record.part(record.outer_bounds, run);
    const double widest = largest_of(bounds);
    for (std::size_t p = order; p < central.size(); ++p) {
      const double radius =
          growth * (spread[p] + common + widest * gains[std::min(p - order, gains.size() - 1)]);
      if (!std::isfinite(radius + central[p])) return stated(record);
      // Where the two miss each other no point is feasible, so any range will do.
      const double lower = std::clamp(next_down(central[p] - radius), -bounds[p], bounds[p]);
      const double upper = std::clamp(next_up(central[p] + radius), -bounds[p], bounds[p]);
      const double middle = ranges.middles[run.first_reading + p] = lower / 2 + upper / 2;
      ranges.radii[run.first_reading + p] = next_up(std::max(upper - middle, middle - lower));
    }
  }
  return ranges;
}

}  // namespace hullfit::search::output_error
