#include <hullfit/sets/zonotope_set.hpp>
#include <hullfit/solve/arithmetic.hpp>

namespace hullfit::sets {
namespace {

/// Unit vectors closer than this count as one direction.
constexpr double same_direction = 1e-10;
/// A smaller coordinate is left unscaled, since products with its reciprocal could overflow.
constexpr double least_scaled_size = 1e-200;
/// What orthogonalising leaves in an entry of a unit normal that should be zero.
constexpr double entry_rounding = 4 * unit_roundoff;

bool is_listed(const Matrix& directions, const Vector& unit) {
  return std::any_of(directions.begin(), directions.end(), [&](const Vector& other) {
    bool equal = true;
    bool opposite = true;
    for (std::size_t i = 0; i < unit.size() && (equal || opposite); ++i) {
      equal = equal && std::abs(other[i] - unit[i]) <= same_direction;
      opposite = opposite && std::abs(other[i] + unit[i]) <= same_direction;
    }
    return equal || opposite;
  });
}

/// Factors that give every coordinate the same size, so that their units do not decide what is
/// parallel. Generators along an axis say nothing about that.
Vector equalizing_factors(const Matrix& generators, std::size_t m) {
  Vector sizes(m);
  for (const Vector& generator : generators) {
    if (std::count(generator.begin(), generator.end(), 0.0) + 1 >= std::ssize(generator)) continue;
    for (std::size_t i = 0; i < m; ++i) sizes[i] = std::max(sizes[i], std::abs(generator[i]));
  }
  for (double& size : sizes) size = size > least_scaled_size ? 1 / size : 1;
  return sizes;
}

/// Scales entry by entry, then to unit length. False for a zero vector.
bool rescale(Vector& vector, const Vector& factors) {
  for (std::size_t i = 0; i < vector.size(); ++i) vector[i] *= factors[i];
  const double length = solve::norm(vector);
  if (length == 0) return false;
  for (double& entry : vector) entry /= length;
  return true;
}

bool extend(Matrix& basis, Vector direction) {
  const double left = solve::orthogonalize(direction, basis);
  if (left <= same_direction) return false;
  for (double& entry : direction) entry /= left;
  basis.push_back(std::move(direction));
  return true;
}

}  // namespace

Matrix facet_normals(const Matrix& generators, std::size_t m) {
  const Vector factors = equalizing_factors(generators, m);
  Matrix directions;
  Matrix span;
  for (Vector direction : generators) {
    if (!rescale(direction, factors) || is_listed(directions, direction)) continue;
    if (span.size() < m) extend(span, direction);
    directions.push_back(std::move(direction));
  }
  // A flat zonotope is a solid one with some generators of zero length.
  while (span.size() < m) {
    span.push_back(solve::orthogonal_direction(span, m));
    directions.push_back(span.back());
  }

  Matrix normals;
  solve::for_each_combination(directions.size(), m - 1,
                              [&](const std::vector<std::size_t>& chosen) {
                                span.clear();
                                for (const std::size_t index : chosen) {
                                  if (!extend(span, directions[index])) return;
                                }
                                Vector normal = solve::orthogonal_direction(span, m);
                                for (double& entry : normal)
                                  entry = std::abs(entry) < entry_rounding ? 0 : entry;
                                if (!is_listed(normals, normal))
                                  normals.push_back(std::move(normal));
                              });
  for (Vector& normal : normals) rescale(normal, factors);
  return normals;
}

}  // namespace hullfit::sets
