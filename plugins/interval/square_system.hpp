#pragma once

#include <hullfit/sdk/problem.hpp>

namespace hullfit::interval {

/// All systems A′x = b′ with |A′ − A| ≤ Δ and |b′ − b| ≤ δ. Matrices are stored row after row.
struct SquareSystem {
  std::size_t n = 0;
  Vector matrix;
  /// Δ, with the rounding of A's entries added.
  Vector matrix_radii;
  Vector right;
  /// δ, with the rounding of b's entries added.
  Vector right_radii;

  /// The n rows of a problem from `first_row`.
  static SquareSystem of(const Problem& problem, std::size_t first_row);

  VectorView row(const Vector& entries, std::size_t i) const {
    return VectorView(entries).subspan(i * n, n);
  }
};

/// result = matrix·vector, for an n × n matrix.
void multiply(const Vector& matrix, VectorView vector, Vector& result);

/// ‖G‖∞,₁, the largest ‖G·s‖₁ over the 2ⁿ sign vectors s, rounded up.
double infinity_one_norm(const Vector& matrix, std::size_t n);

/// 1/‖A⁻¹‖∞,₁: how far every entry of A may move before some matrix is singular.
double nonsingularity_radius(const SquareSystem& system);

}  // namespace hullfit::interval
