#include <array>
#include <hullfit/solve/dense.hpp>

namespace hullfit::solve {

// Gauss-Jordan elimination with partial pivoting.
long double invert(std::span<double> matrix, std::size_t n) {
  std::array<std::size_t, 32> few;
  std::vector<std::size_t> many(n > few.size() ? n : 0);
  std::size_t* pivots = many.empty() ? few.data() : many.data();
  long double determinant = 1;
  for (std::size_t k = 0; k < n; ++k) {
    std::size_t best = k;
    for (std::size_t i = k + 1; i < n; ++i) {
      if (std::abs(matrix[i * n + k]) > std::abs(matrix[best * n + k])) best = i;
    }
    pivots[k] = best;
    double* row = &matrix[k * n];
    if (best != k) std::swap_ranges(row, row + n, &matrix[best * n]);
    const double pivot = row[k];
    if (pivot == 0 || !std::isfinite(pivot)) return 0;
    determinant *= best != k ? -pivot : pivot;
    row[k] = 1;
    for (std::size_t j = 0; j < n; ++j) row[j] /= pivot;
    for (std::size_t i = 0; i < n; ++i) {
      if (i == k) continue;
      double* other = &matrix[i * n];
      const double factor = other[k];
      other[k] = 0;
      for (std::size_t j = 0; j < n; ++j) other[j] -= factor * row[j];
    }
  }
  for (std::size_t k = n; k-- > 0;) {
    for (std::size_t i = 0; i < n; ++i) std::swap(matrix[i * n + k], matrix[i * n + pivots[k]]);
  }
  return determinant;
}

Vector flatten(const Matrix& rows) {
  Vector entries;
  for (const Vector& row : rows) entries.insert(entries.end(), row.begin(), row.end());
  return entries;
}

long double absolute_determinant(const Matrix& rows) {
  Vector entries = flatten(rows);
  return std::abs(invert(entries, rows.size()));
}

}  // namespace hullfit::solve
