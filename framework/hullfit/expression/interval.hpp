#pragma once

// Operations that hold every possible result, rounded outward only where they are inexact. Where a
// function is undefined on part of an interval, that part is left out; on all of it, the result is
// the whole line. They assume `StandardArithmetic`.

#include <hullfit/expression/expression.hpp>
#include <hullfit/sdk/geometry.hpp>

namespace hullfit::expression {

inline Interval point(double value) { return {value, value}; }
inline Interval negate(Interval a) { return {-a.upper, -a.lower}; }
Interval add(Interval a, Interval b);
inline Interval subtract(Interval a, Interval b) { return add(a, negate(b)); }
Interval multiply(Interval a, Interval b);
Interval divide(Interval a, Interval b);

Interval apply(Operation operation, Interval a);
Interval apply(Operation operation, Interval a, Interval b);

/// Where, among its possible arguments, an operation has a value. The later, the less.
enum class Defined : std::uint8_t { everywhere, in_doubt, nowhere };

Defined where_defined(Operation operation, Interval a);
Defined where_defined(Operation operation, Interval a, Interval b);

/// The numbers within `radius` of `center`.
inline Interval around(double center, double radius) {
  return add(point(center), {-radius, radius});
}

/// An upper bound on the distance from `center` to either end.
inline double radius_about(Interval interval, double center) {
  return subtract(interval, point(center)).magnitude();
}

/// An upper bound on a + b.
inline double add_upward(double a, double b) { return add(point(a), point(b)).upper; }

/// What rounding took off the sum of a and b; exact unless that overflows.
inline double sum_remainder(double a, double b) {
  const double sum = a + b;
  const double part = sum - a;
  return (a - (sum - part)) + (b - part);
}

/// Below this size, the remainder of a product or a quotient may itself be rounded.
inline constexpr double least_exact_product = 1e-290;

/// Whether Σ aⱼ·bⱼ is exactly zero. False also where its terms leave a double's range.
bool is_orthogonal(VectorView a, VectorView b);

}  // namespace hullfit::expression
