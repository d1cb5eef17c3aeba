#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <hullfit/sdk/export.hpp>
#include <limits>
#include <span>
#include <vector>

namespace hullfit {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// The largest relative error of one rounding to a double, 2⁻⁵³.
inline constexpr double unit_roundoff = std::numeric_limits<double>::epsilon() / 2;

using Vector = std::vector<double>;
using VectorView = std::span<const double>;
/// A small matrix, as a list of rows.
using Matrix = std::vector<Vector>;

/// The next double above `value`: an upper bound on any one operation that rounded to `value`.
/// Infinities stay as they are.
inline double next_up(double value) {
  if (!std::isfinite(value)) return value;
  if (value == 0) return std::numeric_limits<double>::denorm_min();
  const auto bits = std::bit_cast<std::uint64_t>(value);
  return std::bit_cast<double>(value > 0 ? bits + 1 : bits - 1);
}

inline double next_down(double value) { return -next_up(-value); }

/// A closed interval. Either end may be infinite; the default is the whole line.
struct Interval {
  double lower = -infinity;
  double upper = infinity;

  bool is_empty() const { return lower > upper; }
  bool is_bounded() const { return lower > -infinity && upper < infinity; }
  bool contains(double value) const { return lower <= value && value <= upper; }
  double width() const { return upper - lower; }
  double midpoint() const { return lower / 2 + upper / 2; }
  /// The largest absolute value inside.
  double magnitude() const { return std::max(std::abs(lower), std::abs(upper)); }

  bool operator==(const Interval&) const = default;
};

inline constexpr Interval empty_interval{infinity, -infinity};

inline Interval intersect(Interval a, Interval b) {
  return {std::max(a.lower, b.lower), std::min(a.upper, b.upper)};
}

inline Interval hull(Interval a, Interval b) {
  return {std::min(a.lower, b.lower), std::max(a.upper, b.upper)};
}

/// One interval for each parameter.
using Box = std::vector<Interval>;

inline bool is_empty(const Box& box) {
  return std::any_of(box.begin(), box.end(), [](Interval side) { return side.is_empty(); });
}

inline bool is_bounded(const Box& box) {
  return std::all_of(box.begin(), box.end(), [](Interval side) { return side.is_bounded(); });
}

inline Box intersect(Box a, const Box& b) {
  for (std::size_t j = 0; j < a.size(); ++j) a[j] = intersect(a[j], b[j]);
  return a;
}

inline Box hull(Box a, const Box& b) {
  for (std::size_t j = 0; j < a.size(); ++j) a[j] = hull(a[j], b[j]);
  return a;
}

/// All θ with normal·θ ≤ offset.
struct Halfspace {
  Vector normal;
  double offset = 0;
};

struct Point2 {
  double x = 0;
  double y = 0;
};

/// Corners in order. Those of a segment or a point may coincide.
using Polygon = std::vector<Point2>;

/// The part of a convex polygon where normal·p ≤ offset.
HULLFIT_API Polygon cut(const Polygon& polygon, Point2 normal, double offset);

/// A rectangle in the plane of two parameters.
struct Window {
  Interval x;
  Interval y;
};

}  // namespace hullfit
