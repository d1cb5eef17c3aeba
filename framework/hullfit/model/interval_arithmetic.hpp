#pragma once

// Operations that hold every possible result, rounded outward only where they are inexact. Where a
// function is undefined on part of an interval, that part is left out; on all of it, the result is
// the whole line.

#include <hullfit/model/expression.hpp>
#include <hullfit/sdk/geometry.hpp>

namespace hullfit::model {

inline Interval negate(Interval a) { return {-a.upper, -a.lower}; }
Interval add(Interval a, Interval b);
Interval multiply(Interval a, Interval b);
Interval divide(Interval a, Interval b);

/// The decimals that a double may have been read from. Whole numbers are taken as exact.
Interval as_typed(double value);

/// An upper bound on the distance from `center` to either end.
double radius_about(Interval interval, double center);

/// The interval of an expression from those of its parts. `operand` gives them, so that a caller
/// may know better than this function for some.
Interval combine(const Node& node, const std::function<Interval(const Expression&)>& operand);

}  // namespace hullfit::model
