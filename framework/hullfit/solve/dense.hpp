#pragma once

#include <cstddef>
#include <hullfit/sdk/geometry.hpp>
#include <span>

namespace hullfit::solve {

/// Inverts a small n × n matrix, stored row after row, in place and without allocating up to
/// n = 32. Returns the determinant; if that is zero, the matrix is left spoilt.
long double invert(std::span<double> matrix, std::size_t n);

/// The rows of a matrix, one after another.
Vector flatten(const Matrix& rows);

/// |det| of a square matrix.
long double absolute_determinant(const Matrix& rows);

}  // namespace hullfit::solve
