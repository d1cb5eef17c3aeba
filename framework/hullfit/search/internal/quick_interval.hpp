#pragma once

// Interval operations for inner loops. They widen by a rounding or two whether or not the result
// was exact, but keep its sign, and leave the hard cases to <hullfit/expression/interval.hpp>.

#include <hullfit/expression/interval.hpp>

namespace hullfit::search::quick {

/// Between these sizes, products and quotients of two numbers neither overflow nor underflow.
inline constexpr double least_usual = 1e-150;
inline constexpr double most_usual = 1e150;

/// For finite ends that are exact or have a relative error of at most `roundings` roundings.
inline Interval widened(double lower, double upper, double roundings = 1) {
  const double share = (roundings + 2) * unit_roundoff;
  return {lower - share * std::abs(lower), upper + share * std::abs(upper)};
}

inline bool is_usual(Interval a) { return a.lower > -most_usual && a.upper < most_usual; }
inline bool is_usual_and_positive(Interval a) {
  return a.lower > least_usual && a.upper < most_usual;
}

inline Interval add(Interval a, Interval b) {
  if (!is_usual(a) || !is_usual(b)) return expression::add(a, b);
  return widened(a.lower + b.lower, a.upper + b.upper);
}

inline Interval multiply(Interval a, Interval b) {
  if (!is_usual(a) || !is_usual(b)) return expression::multiply(a, b);
  const double corners[] = {a.lower * b.lower, a.lower * b.upper, a.upper * b.lower,
                            a.upper * b.upper};
  Interval result =
      widened(std::min(std::min(corners[0], corners[1]), std::min(corners[2], corners[3])),
              std::max(std::max(corners[0], corners[1]), std::max(corners[2], corners[3])));
  constexpr double tiny = expression::least_exact_product;
  if (std::abs(result.lower) < tiny)
    result.lower = (a.lower >= 0 && b.lower >= 0) || (a.upper <= 0 && b.upper <= 0) ? 0 : -2 * tiny;
  if (std::abs(result.upper) < tiny)
    result.upper = (a.lower >= 0 && b.upper <= 0) || (a.upper <= 0 && b.lower >= 0) ? 0 : 2 * tiny;
  return result;
}

inline Interval square(Interval a) {
  const Interval size{std::max({a.lower, -a.upper, 0.0}), a.magnitude()};
  return multiply(size, size);
}

inline Interval reciprocal(Interval a) {
  if (!is_usual_and_positive(a) && !is_usual_and_positive(expression::negate(a)))
    return expression::divide({1, 1}, a);
  return widened(1 / a.upper, 1 / a.lower);
}

/// A distance from `center` that reaches both ends.
inline double radius_about(Interval a, double center) {
  return std::max(a.upper - center, center - a.lower) * (1 + 4 * unit_roundoff);
}

}  // namespace hullfit::search::quick
