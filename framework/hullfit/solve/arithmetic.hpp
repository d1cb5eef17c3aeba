#pragma once

#include <cstddef>
#include <hullfit/sdk/geometry.hpp>
#include <limits>
#include <numeric>

namespace hullfit::solve {

/// The type in which proofs are evaluated. Products of doubles neither overflow nor underflow in
/// it.
using Wide = long double;
static_assert(std::numeric_limits<Wide>::digits >= 64, "proofs need an extended long double");

/// Bounds the rounding of a sum of `terms` products in `Wide`, relative to the sum of their sizes,
/// with room to spare for the few operations that apply it.
inline Wide wide_error(std::size_t terms) {
  return static_cast<Wide>(terms + 8) * std::numeric_limits<Wide>::epsilon();
}

/// The same for doubles.
inline double double_error(std::size_t terms) {
  return static_cast<double>(terms + 4) * unit_roundoff;
}

/// The least double that is not below `value`; +∞ for NaN.
inline double round_up(Wide value) {
  if (std::isnan(value)) return infinity;
  const auto rounded = static_cast<double>(value);
  if (rounded >= value) return rounded;
  return rounded == -infinity ? std::numeric_limits<double>::lowest() : next_up(rounded);
}

inline double round_down(Wide value) { return -round_up(-value); }

inline double dot(VectorView a, VectorView b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// A sum of products in `Wide`, with the sum of their sizes.
struct WideSum {
  Wide value = 0;
  Wide size = 0;
};

inline WideSum wide_dot(VectorView a, VectorView b) {
  WideSum sum;
  for (std::size_t j = 0; j < a.size(); ++j) {
    const Wide term = static_cast<Wide>(a[j]) * b[j];
    sum.value += term;
    sum.size += std::abs(term);
  }
  return sum;
}

inline double norm(VectorView a) { return static_cast<double>(std::sqrt(wide_dot(a, a).value)); }

/// target += factor·source
inline void add_scaled(Vector& target, double factor, VectorView source) {
  for (std::size_t j = 0; j < source.size(); ++j) target[j] += factor * source[j];
}

inline Vector scaled(VectorView source, double factor) {
  Vector result(source.size());
  add_scaled(result, factor, source);
  return result;
}

inline Vector unit_vector(std::size_t size, std::size_t index, double length = 1) {
  Vector result(size);
  result[index] = length;
  return result;
}

inline Matrix identity(std::size_t size) {
  Matrix rows;
  for (std::size_t j = 0; j < size; ++j) rows.push_back(unit_vector(size, j));
  return rows;
}

/// Takes out of `vector` its parts along an orthonormal basis, and returns the length left.
inline double orthogonalize(Vector& vector, const Matrix& basis) {
  for (int pass = 0; pass < 2; ++pass) {
    for (const Vector& axis : basis) add_scaled(vector, -dot(vector, axis), axis);
  }
  return norm(vector);
}

/// A unit vector orthogonal to an orthonormal basis that does not yet span the space.
inline Vector orthogonal_direction(const Matrix& basis, std::size_t size) {
  std::size_t freest = 0;
  double least = infinity;
  for (std::size_t j = 0; j < size; ++j) {
    double taken = 0;
    for (const Vector& axis : basis) taken += axis[j] * axis[j];
    if (taken >= least) continue;
    least = taken;
    freest = j;
  }
  Vector direction = unit_vector(size, freest);
  const double length = orthogonalize(direction, basis);
  for (double& entry : direction) entry /= length;
  return direction;
}

/// An upper bound on direction·θ over a box that is not empty.
inline double box_support(const Box& box, VectorView direction) {
  WideSum sum;
  std::size_t terms = 0;
  bool exact = true;
  for (std::size_t j = 0; j < box.size(); ++j) {
    if (direction[j] == 0) continue;
    const Wide term =
        static_cast<Wide>(direction[j]) * (direction[j] > 0 ? box[j].upper : box[j].lower);
    sum.value += term;
    sum.size += std::abs(term);
    exact = ++terms == 1 && std::abs(direction[j]) == 1;
  }
  return round_up(exact ? sum.value : sum.value + wide_error(terms) * sum.size);
}

/// The half-spaces of a box's finite sides.
inline std::vector<Halfspace> box_sides(const Box& box) {
  std::vector<Halfspace> sides;
  for (std::size_t j = 0; j < box.size(); ++j) {
    if (box[j].upper < infinity) sides.push_back({unit_vector(box.size(), j), box[j].upper});
    if (box[j].lower > -infinity) sides.push_back({unit_vector(box.size(), j, -1), -box[j].lower});
  }
  return sides;
}

/// Whether a point lies in a half-space, up to rounding.
inline bool holds_at(const Halfspace& halfspace, VectorView point) {
  const WideSum sum = wide_dot(halfspace.normal, point);
  return sum.value <= halfspace.offset + 8 * double_error(point.size()) * sum.size;
}

/// The number of ways to choose `count` of `total`, as a double so that it cannot overflow.
inline double combination_count(std::size_t total, std::size_t count) {
  if (count > total) return 0;
  double ways = 1;
  for (std::size_t i = 0; i < std::min(count, total - count); ++i) {
    ways = ways * static_cast<double>(total - i) / static_cast<double>(i + 1);
  }
  return ways;
}

/// Calls `visit` with each increasing choice of `count` indices below `total`.
template <typename Visit>
void for_each_combination(std::size_t total, std::size_t count, const Visit& visit) {
  if (count > total) return;
  std::vector<std::size_t> chosen(count);
  std::iota(chosen.begin(), chosen.end(), 0);
  while (true) {
    visit(chosen);
    std::size_t i = count;
    while (i > 0 && chosen[i - 1] == total - count + i - 1) --i;
    if (i == 0) return;
    std::iota(chosen.begin() + static_cast<std::ptrdiff_t>(i - 1), chosen.end(), chosen[i - 1] + 1);
  }
}

}  // namespace hullfit::solve
