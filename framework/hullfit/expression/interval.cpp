#include <hullfit/expression/interval.hpp>
#include <numbers>
#include <stdexcept>
#include <utility>

namespace hullfit::expression {
namespace {

constexpr double largest = std::numeric_limits<double>::max();
constexpr double pi = std::numbers::pi;

/// glibc documents at most 2 units in the last place for these functions; this allows 4 or more.
constexpr double library_error = 8 * unit_roundoff;
/// Covers, relative to an angle's size, the rounding of π and of counting periods up to it.
constexpr double period_count_error = 1e-15;
/// Up to this exponent, multiplying out may show a power to be exact.
constexpr double most_multiplied_exponent = 64;

/// From a rounded result and the sign of what rounding took off it, or NaN if that is not known.
Interval rounded(double value, double remainder) {
  if (std::isinf(value))
    return value > 0 ? Interval{largest, infinity} : Interval{-infinity, -largest};
  return {remainder >= 0 ? value : next_down(value), remainder <= 0 ? value : next_up(value)};
}

double unless_tiny(double size, double remainder) {
  return std::abs(size) < least_exact_product ? std::nan("") : remainder;
}

Interval product_of(double a, double b) {
  if (a == 0 || b == 0) return {0, 0};
  return rounded(a * b, unless_tiny(a * b, std::fma(a, b, -(a * b))));
}

Interval quotient_of(double a, double b) {
  if (a == 0 || std::isinf(b)) return {0, 0};
  const double quotient = a / b;
  return rounded(quotient, unless_tiny(a, std::fma(-quotient, b, a) * std::copysign(1.0, b)));
}

Interval root_of(double a) {
  if (a == 0) return {0, 0};
  const double root = std::sqrt(a);
  return rounded(root, unless_tiny(a, std::fma(-root, root, a)));
}

template <typename Function>
Interval over_corners(Interval a, Interval b, const Function& function) {
  return hull(hull(function(a.lower, b.lower), function(a.lower, b.upper)),
              hull(function(a.upper, b.lower), function(a.upper, b.upper)));
}

Interval from_library(double value) {
  if (std::isnan(value)) return {};
  if (std::isinf(value)) return rounded(value, 0);
  const double error = library_error * std::abs(value);
  return {next_down(value - error), next_up(value + error)};
}

/// The hull of a library function's values at both ends. At `exact_at` the C standard fixes it.
Interval at_ends(Interval a, double (*function)(double), double exact_at) {
  const auto at = [&](double x) {
    return x == exact_at ? point(function(x)) : from_library(function(x));
  };
  return a.lower == a.upper ? at(a.lower) : hull(at(a.lower), at(a.upper));
}

Interval not_negative(Interval a) { return {std::max(a.lower, 0.0), a.upper}; }
Interval absolute(Interval a) { return {std::max({a.lower, -a.upper, 0.0}), a.magnitude()}; }

/// Whether the interval may hold phase + k·period for some whole k.
bool may_hold(Interval a, double phase, double period) {
  const double margin = period_count_error * (1 + a.magnitude());
  return !a.is_bounded() ||
         std::floor((a.upper - phase) / period + margin) >= (a.lower - phase) / period - margin;
}

Interval wave(Interval a, double (*function)(double), double crest) {
  Interval result = at_ends(a, function, 0);
  if (may_hold(a, crest, 2 * pi)) result.upper = 1;
  if (may_hold(a, crest + pi, 2 * pi)) result.lower = -1;
  return intersect(result, {-1, 1});
}

bool is_whole_point(Interval a) { return a.lower == a.upper && a.lower == std::floor(a.lower); }
bool holds_whole_number(Interval a) { return std::floor(a.upper) >= a.lower; }

Interval power_of(double base, double exponent) {
  if (exponent == 0 || base == 1) return {1, 1};
  if (base == 0 && exponent > 0) return {0, 0};
  const Interval by_library = from_library(std::pow(base, exponent));
  if (exponent < 0 || exponent > most_multiplied_exponent || exponent != std::floor(exponent))
    return by_library;
  Interval product = point(base);
  for (int i = 1; i < static_cast<int>(exponent); ++i) product = multiply(product, point(base));
  return intersect(product, by_library);
}

Interval power(Interval base, Interval exponent) {
  if (!is_whole_point(exponent)) {
    // A negative base has a power for each whole exponent, of either sign.
    if (base.upper < 0 || (base.lower < 0 && holds_whole_number(exponent))) return {};
    return not_negative(over_corners(absolute(not_negative(base)), exponent, power_of));
  }
  const double whole = exponent.lower;
  if (whole < 0) return divide({1, 1}, power(base, negate(exponent)));
  const bool is_even = std::fmod(whole, 2) == 0;
  if (is_even) base = absolute(base);
  const Interval result = hull(power_of(base.lower, whole), power_of(base.upper, whole));
  return is_even ? not_negative(result) : result;
}

double sign_of(double value) { return value > 0 ? 1 : value < 0 ? -1 : 0; }

Defined verdict(bool everywhere, bool nowhere) {
  return everywhere ? Defined::everywhere : nowhere ? Defined::nowhere : Defined::in_doubt;
}

}  // namespace

Interval add(Interval a, Interval b) {
  return {rounded(a.lower + b.lower, sum_remainder(a.lower, b.lower)).lower,
          rounded(a.upper + b.upper, sum_remainder(a.upper, b.upper)).upper};
}

Interval multiply(Interval a, Interval b) { return over_corners(a, b, product_of); }

Interval divide(Interval a, Interval b) {
  if (!b.contains(0)) return over_corners(a, b, quotient_of);
  if (b.lower == 0 && b.upper > 0) return multiply(a, {quotient_of(1, b.upper).lower, infinity});
  if (b.upper == 0 && b.lower < 0) return multiply(a, {-infinity, quotient_of(1, b.lower).upper});
  return {};
}

Interval apply(Operation operation, Interval a) {
  if (where_defined(operation, a) == Defined::nowhere) return {};
  switch (operation) {
    case Operation::negate:
      return negate(a);
    case Operation::abs:
      return absolute(a);
    case Operation::sqrt:
      return {root_of(std::max(a.lower, 0.0)).lower, root_of(a.upper).upper};
    case Operation::exp:
      return not_negative(at_ends(a, std::exp, 0));
    case Operation::log:
      return at_ends(not_negative(a), std::log, 1);
    case Operation::log10:
      return at_ends(not_negative(a), std::log10, 1);
    case Operation::sin:
      return wave(a, std::sin, pi / 2);
    case Operation::cos:
      return wave(a, std::cos, 0);
    case Operation::tan:
      return may_hold(a, pi / 2, pi) ? Interval{} : at_ends(a, std::tan, 0);
    case Operation::tanh:
      return intersect(at_ends(a, std::tanh, 0), {-1, 1});
    case Operation::atan:
      return at_ends(a, std::atan, 0);
    case Operation::sign:
      return {sign_of(a.lower), sign_of(a.upper)};
    default:
      return a;
  }
}

Interval apply(Operation operation, Interval a, Interval b) {
  switch (operation) {
    case Operation::sum:
      return add(a, b);
    case Operation::multiply:
      return multiply(a, b);
    case Operation::divide:
      return divide(a, b);
    case Operation::power:
      return power(a, b);
    case Operation::min:
      return {std::min(a.lower, b.lower), std::min(a.upper, b.upper)};
    case Operation::max:
      return {std::max(a.lower, b.lower), std::max(a.upper, b.upper)};
    default:
      throw std::logic_error("not an operation of two arguments");
  }
}

Defined where_defined(Operation operation, Interval a) {
  switch (operation) {
    case Operation::sqrt:
      return verdict(a.lower >= 0, a.upper < 0);
    case Operation::log:
    case Operation::log10:
      return verdict(a.lower > 0, a.upper <= 0);
    case Operation::tan:
      return verdict(!may_hold(a, pi / 2, pi), false);
    default:
      return Defined::everywhere;
  }
}

Defined where_defined(Operation operation, Interval a, Interval b) {
  if (operation == Operation::divide) return verdict(!b.contains(0), b == point(0));
  if (operation != Operation::power) return Defined::everywhere;
  const bool spares_zero = b.lower >= 0 || !a.contains(0);
  return verdict(spares_zero && (a.lower >= 0 || is_whole_point(b)),
                 (a.upper < 0 && !holds_whole_number(b)) || (a == point(0) && b.upper < 0));
}

// Each product is its rounded value plus a remainder, both doubles. Their running sum is kept as
// doubles whose bits do not overlap (Shewchuk 1997), so it is zero only if none is left.
bool is_orthogonal(VectorView a, VectorView b) {
  Vector parts;
  const auto take = [&](double term) {
    for (double& part : parts) term += std::exchange(part, sum_remainder(term, part));
    parts.push_back(term);
    std::erase(parts, 0.0);
  };
  for (std::size_t j = 0; j < a.size(); ++j) {
    if (a[j] == 0 || b[j] == 0) continue;
    const double product = a[j] * b[j];
    if (std::abs(product) < least_exact_product) return false;
    take(std::fma(a[j], b[j], -product));
    take(product);
  }
  return parts.empty();
}

}  // namespace hullfit::expression
