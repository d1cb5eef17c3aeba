// The equations, weighted by λ, add up to
//   Σₖ λₖ·(Σᵢ cᵢ·y(k − i) − x(k)·b) = Σₚ e(p)·Cₚ,   where Cₚ = Σᵢ cᵢ·λ(p + i).
// If e(p) lies within ρₚ of mₚ, its term is at most mₚ·Cₚ + ρₚ·|Cₚ|. Over Cₚ's range, |Cₚ| is below
// a chord αₚ·Cₚ + βₚ, which is linear in c.
#include "combination.hpp"

#include <hullfit/solve/arithmetic.hpp>

namespace hullfit::search::output_error {
namespace {

using solve::Wide;

struct Chord {
  double slope = 0;
  double height = 0;
};

/// Not below |x| for any x of the range.
Chord chord_over(Interval range) {
  if (range.lower >= 0) return {1, 0};
  if (range.upper <= 0) return {-1, 0};
  const double slope = (range.upper + range.lower) / range.width();
  const double height = std::max(range.upper * (1 - slope), -range.lower * (1 + slope));
  return {slope, height * (1 + solve::double_error(0)) + std::numeric_limits<double>::min()};
}

/// A sum of products, with a bound on how far the true one lies from it.
struct Coefficient {
  Wide value = 0;
  Wide error = 0;
};

/// Appends a double for the coefficient to the normal, and makes up for the difference.
bool append(Coefficient coefficient, Interval side, Vector& normal, Wide& allowance) {
  if (side.is_bounded() || coefficient.error == 0) {
    normal.push_back(static_cast<double>(coefficient.value));
  } else if (side.lower > -infinity) {
    normal.push_back(solve::round_down(coefficient.value - 2 * coefficient.error));
    side.upper = std::min(side.lower, 0.0);
  } else {
    normal.push_back(solve::round_up(coefficient.value + 2 * coefficient.error));
    side.lower = std::max(side.upper, 0.0);
  }
  const Wide off = coefficient.error + std::abs(normal.back() - coefficient.value);
  if (off > 0) allowance += off * side.magnitude();
  return std::isfinite(normal.back()) && std::isfinite(allowance);
}

}  // namespace

std::optional<Halfspace> cut_from(const Record& record, const Run& run,
                                  const Combination& combination, const Enclosure& enclosure) {
  const auto& [box, unit_lag, polynomials, errors] = enclosure;
  const std::size_t order = record.order;
  const VectorView multipliers = combination.multipliers;
  const std::size_t count = multipliers.size();
  Vector padded(count + 2 * order);
  std::ranges::copy(multipliers, padded.begin() + static_cast<std::ptrdiff_t>(order));

  // y − m − ρ·α
  std::vector<Wide> moved(count + order);
  Wide allowance = 0;
  double largest = 0;
  for (std::size_t p = 0; p < moved.size(); ++p) {
    Interval range;
    for (const Parallelotope& each : polynomials) range = intersect(range, each.dot(&padded[p]));
    const Chord chord = chord_over(range);
    const std::size_t reading = run.first_reading + combination.first + p;
    const Wide radius = errors.radii[reading];
    moved[p] = record.readings[reading] - (errors.middles[reading] + radius * chord.slope);
    allowance += radius * chord.height;
    largest =
        std::max(largest, std::abs(record.readings[reading]) + 2 * record.outer_bounds[reading]);
  }

  Wide length = 0;
  for (const double each : multipliers) length += std::abs(each);
  const Wide rounding = solve::wide_error(moved.size() + record.coordinate_count());
  const auto of_lag = [&](std::size_t lag) {
    Coefficient sum{0, rounding * length * largest};
    for (std::size_t k = 0; k < count; ++k) sum.value += multipliers[k] * moved[k + order - lag];
    return sum;
  };
  const auto of_input = [&](std::size_t j) {
    solve::WideSum sum;
    for (std::size_t k = 0; k < count; ++k) {
      const Wide term = static_cast<Wide>(multipliers[k]) *
                        record.inputs[j][run.first_sample + combination.first + k];
      sum.value -= term;
      sum.size += std::abs(term);
    }
    const Rounding typed = record.input_rounding[j];
    return Coefficient{sum.value, (1 + rounding) * ((rounding + typed.relative) * sum.size +
                                                    typed.absolute * length)};
  };

  Halfspace cut;
  for (std::size_t j = 0; j < record.coordinate_count(); ++j) {
    if (!append(j < order ? of_lag(lag_of(j, unit_lag)) : of_input(j - order), box[j], cut.normal,
                allowance))
      return std::nullopt;
  }
  const Coefficient constant = of_lag(unit_lag);
  cut.offset = solve::round_up((1 + rounding) * (allowance + 2 * constant.error) - constant.value);
  if (!std::isfinite(cut.offset)) return std::nullopt;
  return cut;
}

}  // namespace hullfit::search::output_error
