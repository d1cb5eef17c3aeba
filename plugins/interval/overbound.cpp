#include "overbound.hpp"

#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/dense.hpp>

namespace hullfit::interval {
namespace {

/// Covers the two products that scale each entry, twice over.
constexpr double scaling_rounding = 4 * unit_roundoff;
/// Stands in for an exact column's radius, which is a divisor. A larger radius is still valid.
constexpr double least_radius = 1e-200;
/// Exceeds what underflow can take from a sum, and keeps the test strict when all terms are zero.
constexpr double underflow_room = 1e-290;
/// Each guess at (T, d) has this many times more to spare than the last. It is checked before use.
constexpr double spare_growth = 16;
constexpr int most_guesses = 8;

/// An upper bound on the norm of diag(left)·matrix·diag(right).
double scaled_norm(const Vector& left, Vector matrix, const Vector& right, Norm norm) {
  const std::size_t n = left.size();
  solve::Wide sum = 0;
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    matrix[i] *= left[i / n] * right[i % n];
    sum += std::abs(matrix[i]);
  }
  const double entry_sum = solve::round_up(sum * (1 + solve::wide_error(n * n) + scaling_rounding));
  return norm == Norm::exact ? std::min(infinity_one_norm(matrix, n), entry_sum) : entry_sum;
}

/// An upper bound on |I − G·A|.
Vector inversion_error(const Vector& inverse, const SquareSystem& system) {
  const std::size_t n = system.n;
  Vector error;
  for (std::size_t i = 0; i < n; ++i) {
    Vector product = solve::unit_vector(n, i, -1);
    Vector size = solve::unit_vector(n, i);
    for (std::size_t k = 0; k < n; ++k) {
      for (std::size_t j = 0; j < n; ++j) {
        const double term = inverse[i * n + k] * system.matrix[k * n + j];
        product[j] += term;
        size[j] += std::abs(term);
      }
    }
    for (std::size_t j = 0; j < n; ++j)
      error.push_back(std::abs(product[j]) + solve::double_error(n) * size[j]);
  }
  return error;
}

Vector absolute(Vector values) {
  for (double& value : values) value = std::abs(value);
  return values;
}

}  // namespace

// With G ≈ A⁻¹, T = q·|x| and d = |x − x*|, every solution has
//   T ≤ q·|x*| + ‖qGp‖·T + ‖qGδ‖ + q·E·d   and   d ≤ |G|(p·T + δ) + E·d,
// where E bounds |I − GA|. Any (T, d) that exceeds these right sides bounds both.
std::optional<Box> overbound(const SquareSystem& system, Norm norm) {
  const std::size_t n = system.n;
  Vector inverse = system.matrix;
  if (solve::invert(inverse, n) == 0) return std::nullopt;
  Vector nominal;
  multiply(inverse, system.right, nominal);

  Vector q(n, least_radius);
  for (std::size_t i = 0; i < n * n; ++i) q[i % n] = std::max(q[i % n], system.matrix_radii[i]);
  Vector p(n);
  for (std::size_t i = 0; i < n * n; ++i)
    p[i / n] = std::max(p[i / n], next_up(system.matrix_radii[i] / q[i % n]));
  Vector delta = system.right_radii;
  for (std::size_t i = 0; i < n; ++i) {
    const solve::WideSum sum = solve::wide_dot(system.row(system.matrix, i), nominal);
    delta[i] =
        solve::round_up(delta[i] + std::abs(sum.value - system.right[i]) +
                        solve::wide_error(n) * (sum.size + delta[i] + std::abs(system.right[i])));
  }
  const double feedback = scaled_norm(q, inverse, p, norm);
  if (!(feedback < 1)) return std::nullopt;
  const double base = solve::dot(q, absolute(nominal)) + scaled_norm(q, inverse, delta, norm);
  const Vector error = inversion_error(inverse, system);
  const Vector sizes = absolute(std::move(inverse));

  // Lifts a computed right side, a sum of up to 2n products, above the true one.
  const double upward = 1 + 4 * solve::double_error(2 * n);
  double total = 0;
  Vector distance(n);
  Vector leak(n);
  Vector needed;
  for (int attempt = 0; attempt < most_guesses; ++attempt) {
    const double spare = 1 + spare_growth * (upward - 1) * std::pow(spare_growth, attempt);
    total = spare * (base + solve::dot(q, leak)) / (1 - std::min(feedback * spare, 1.0)) +
            underflow_room;
    Vector residual = delta;
    solve::add_scaled(residual, total, p);
    multiply(sizes, residual, needed);
    for (std::size_t j = 0; j < n; ++j)
      distance[j] = spare * (needed[j] + leak[j]) + underflow_room;
    multiply(error, distance, leak);
    bool holds = upward * (base + feedback * total + solve::dot(q, leak)) < total;
    for (std::size_t j = 0; j < n; ++j)
      holds = holds && upward * (needed[j] + leak[j]) < distance[j];
    if (!holds) continue;
    Box box;
    for (std::size_t j = 0; j < n; ++j) {
      box.push_back({next_down(nominal[j] - distance[j]), next_up(nominal[j] + distance[j])});
    }
    return box;
  }
  return std::nullopt;
}

}  // namespace hullfit::interval
