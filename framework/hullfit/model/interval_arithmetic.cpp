#include <hullfit/model/interval_arithmetic.hpp>
#include <numbers>
#include <stdexcept>

namespace hullfit::model {
namespace {

constexpr double largest = std::numeric_limits<double>::max();

/// From a rounded result and the sign of what rounding took off it.
Interval around(double value, double error) {
  if (std::isinf(value))
    return value > 0 ? Interval{largest, infinity} : Interval{-infinity, -largest};
  return {error >= 0 ? value : next_down(value), error <= 0 ? value : next_up(value)};
}

Interval sum_of(double a, double b) {
  const double sum = a + b;
  const double part = sum - a;
  return around(sum, (a - (sum - part)) + (b - part));
}

/// Near underflow the remainder of a product is itself rounded, and tells nothing.
double unless_tiny(double size, double error) {
  return std::abs(size) < 1e-290 ? std::nan("") : error;
}

Interval product_of(double a, double b) {
  if (a == 0 || b == 0) return {0, 0};
  return around(a * b, unless_tiny(a * b, std::fma(a, b, -(a * b))));
}

Interval quotient_of(double a, double b) {
  if (a == 0 || std::isinf(b)) return {0, 0};
  const double quotient = a / b;
  return around(quotient, unless_tiny(a, std::fma(-quotient, b, a) * std::copysign(1.0, b)));
}

template <typename Function>
Interval over_corners(Interval a, Interval b, const Function& function) {
  return hull(hull(function(a.lower, b.lower), function(a.lower, b.upper)),
              hull(function(a.upper, b.lower), function(a.upper, b.upper)));
}

/// The C library's functions are right to a few units in the last place.
Interval from_library(double value) {
  if (std::isnan(value)) return {};
  if (std::isinf(value)) return around(value, 0);
  const double error = 8 * unit_roundoff * std::abs(value);
  return {next_down(value - error), next_up(value + error)};
}

Interval monotone(Interval a, double (*function)(double)) {
  return hull(from_library(function(a.lower)), from_library(function(a.upper)));
}

Interval not_negative(Interval a) { return {std::max(a.lower, 0.0), a.upper}; }

Interval absolute(Interval a) { return {std::max({a.lower, -a.upper, 0.0}), a.magnitude()}; }

/// Whether the interval may hold phase + k·period for some whole k.
bool may_hold(Interval a, double phase, double period) {
  const double margin = 1e-15 * (1 + a.magnitude());
  return !a.is_bounded() ||
         std::floor((a.upper - phase) / period + margin) >= (a.lower - phase) / period - margin;
}

Interval wave(Interval a, double (*function)(double), double crest) {
  constexpr double pi = std::numbers::pi;
  Interval result = monotone(a, function);
  if (may_hold(a, crest, 2 * pi)) result.upper = 1;
  if (may_hold(a, crest + pi, 2 * pi)) result.lower = -1;
  return intersect(result, {-1, 1});
}

Interval power(Interval base, Interval exponent) {
  const auto library_power = [](double a, double b) { return from_library(std::pow(a, b)); };
  const double whole = exponent.lower;
  if (whole != exponent.upper || whole != std::floor(whole)) {
    // A negative base has a power for each whole exponent, of either sign.
    if (base.upper < 0 || (base.lower < 0 && std::floor(exponent.upper) >= exponent.lower))
      return {};
    return not_negative(over_corners(absolute(not_negative(base)), exponent, library_power));
  }
  if (whole == 0) return {1, 1};
  if (whole == 1) return base;
  if (whole < 0) return divide({1, 1}, power(base, negate(exponent)));
  if (std::fmod(whole, 2) != 0) return over_corners(base, exponent, library_power);
  return not_negative(over_corners(absolute(base), exponent, library_power));
}

double sign_of(double value) { return value > 0 ? 1 : value < 0 ? -1 : 0; }

Interval apply(Operation operation, Interval a) {
  constexpr double pi = std::numbers::pi;
  switch (operation) {
    case Operation::negate:
      return negate(a);
    case Operation::abs:
      return absolute(a);
    case Operation::sqrt:
      return a.upper < 0 ? Interval{} : not_negative(monotone(not_negative(a), std::sqrt));
    case Operation::exp:
      return not_negative(monotone(a, std::exp));
    case Operation::log:
      return monotone(not_negative(a), std::log);
    case Operation::log10:
      return monotone(not_negative(a), std::log10);
    case Operation::sin:
      return wave(a, std::sin, pi / 2);
    case Operation::cos:
      return wave(a, std::cos, 0);
    case Operation::tan:
      return may_hold(a, pi / 2, pi) ? Interval{} : monotone(a, std::tan);
    case Operation::tanh:
      return intersect(monotone(a, std::tanh), {-1, 1});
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

}  // namespace

Interval add(Interval a, Interval b) {
  return {sum_of(a.lower, b.lower).lower, sum_of(a.upper, b.upper).upper};
}

Interval multiply(Interval a, Interval b) { return over_corners(a, b, product_of); }

Interval divide(Interval a, Interval b) {
  if (!b.contains(0)) return over_corners(a, b, quotient_of);
  if (b.lower == 0 && b.upper > 0) return multiply(a, {quotient_of(1, b.upper).lower, infinity});
  if (b.upper == 0 && b.lower < 0) return multiply(a, {-infinity, quotient_of(1, b.lower).upper});
  return {};
}

Interval as_typed(double value) {
  if (value == std::floor(value) && std::abs(value) <= 0x1p53) return {value, value};
  return {next_down(value), next_up(value)};
}

double radius_about(Interval interval, double center) {
  return add(interval, {-center, -center}).magnitude();
}

Interval combine(const Node& node, const std::function<Interval(const Expression&)>& operand) {
  if (node.operation == Operation::number) return as_typed(node.number);
  Interval result = operand(node.operands.at(0));
  if (node.operands.size() == 1) return apply(node.operation, result);
  for (std::size_t i = 1; i < node.operands.size(); ++i) {
    result = apply(node.operation, result, operand(node.operands[i]));
  }
  return result;
}

}  // namespace hullfit::model
