#include "criterion.hpp"

#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/dense.hpp>

namespace hullfit::zonotope {
namespace {

/// A product below this share of its terms is a computed normal's rounding: the generator lies in
/// the facet.
constexpr double in_facet = 16 * unit_roundoff;
/// Below this a determinant of unit vectors is rounding.
constexpr double least_determinant = 1e-12;
/// Keeps a determinant that equals the threshold but for rounding.
constexpr double threshold_rounding = 1e-12;

}  // namespace

Vector facet_reach(VectorView normal, const Matrix& generators) {
  Vector reach(generators.size());
  for (std::size_t j = 0; j < reach.size(); ++j) {
    const solve::WideSum sum = solve::wide_dot(normal, generators[j]);
    if (std::abs(sum.value) > in_facet * sum.size)
      reach[j] = static_cast<double>(std::abs(sum.value));
  }
  return reach;
}

double quadratic_form(const Matrix& matrix, VectorView vector) {
  double sum = 0;
  for (std::size_t i = 0; i < vector.size(); ++i) sum += vector[i] * solve::dot(matrix[i], vector);
  return sum;
}

Matrix vertex_criterion(const Matrix& normals, const Matrix& generators, double min_determinant) {
  const std::size_t m = normals.front().size();
  double threshold = std::max(min_determinant, least_determinant);
  Vector weights(normals.size());
  Vector inverse(m * m);
  double count = 0;
  for (int pass = 0; pass < 2 && count == 0; ++pass) {
    double largest = 0;
    solve::for_each_combination(normals.size(), m, [&](const std::vector<std::size_t>& chosen) {
      for (std::size_t i = 0; i < m; ++i)
        std::copy_n(normals[chosen[i]].begin(), m, &inverse[i * m]);
      const auto determinant = static_cast<double>(std::abs(solve::invert(inverse, m)));
      largest = std::max(largest, determinant);
      if (determinant < threshold * (1 - threshold_rounding) || determinant == 0) return;
      count += 1;
      for (std::size_t i = 0; i < m * m; ++i) weights[chosen[i % m]] += inverse[i] * inverse[i];
    });
    threshold = largest;
  }
  Matrix criterion(generators.size(), Vector(generators.size()));
  for (std::size_t r = 0; r < normals.size() && count > 0; ++r) {
    const Vector reach = facet_reach(normals[r], generators);
    for (std::size_t j = 0; j < reach.size(); ++j)
      solve::add_scaled(criterion[j], weights[r] / count * reach[j], reach);
  }
  return criterion;
}

}  // namespace hullfit::zonotope
