#include "square_system.hpp"

#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/dense.hpp>

namespace hullfit::interval {
namespace {

/// Covers the four roundings in `widened`, twice over.
constexpr double widening_rounding = 8 * unit_roundoff;

double widened(double bound, double value, Rounding rounding) {
  return (bound + rounding.relative * std::abs(value) + rounding.absolute) *
         (1 + widening_rounding);
}

}  // namespace

SquareSystem SquareSystem::of(const Problem& problem, std::size_t first_row) {
  SquareSystem system{problem.parameter_count()};
  for (std::size_t row = first_row; row < first_row + system.n; ++row) {
    for (std::size_t j = 0; j < system.n; ++j) {
      const double bound =
          problem.regressor_bounds().empty() ? 0 : problem.regressor_bounds()[j][row];
      system.matrix.push_back(problem.regressors()[j][row]);
      system.matrix_radii.push_back(
          widened(bound, system.matrix.back(), problem.regressor_rounding()[j]));
    }
    const double bound = problem.noise_bound() ? (*problem.noise_bound())[row] : 0;
    system.right.push_back(problem.outputs()[row]);
    system.right_radii.push_back(widened(bound, system.right.back(), problem.output_rounding()));
  }
  return system;
}

void multiply(const Vector& matrix, VectorView vector, Vector& result) {
  const std::size_t n = vector.size();
  result.resize(n);
  for (std::size_t i = 0; i < n; ++i) result[i] = solve::dot({&matrix[i * n], n}, vector);
}

// Successive sign vectors differ in one entry (a Gray code), and s and −s give the same norm.
double infinity_one_norm(const Vector& matrix, std::size_t n) {
  // Recomputing the image this often bounds the rounding that its updates gather.
  constexpr std::size_t fresh_every = 64;
  Vector signs(n, 1);
  Vector image(n);
  double largest = 0;
  for (std::size_t step = 0; step < std::size_t{1} << (n - 1); ++step) {
    const auto flipped = static_cast<std::size_t>(std::countr_zero(step));
    if (step > 0) signs[flipped] = -signs[flipped];
    if (step % fresh_every == 0) {
      multiply(matrix, signs, image);
    } else {
      for (std::size_t i = 0; i < n; ++i) image[i] += 2 * signs[flipped] * matrix[i * n + flipped];
    }
    double sum = 0;
    for (const double entry : image) sum += std::abs(entry);
    largest = std::max(largest, sum);
  }
  double size = 0;
  for (const double entry : matrix) size += std::abs(entry);
  return largest + 2 * solve::double_error(2 * n + fresh_every) * size;
}

double nonsingularity_radius(const SquareSystem& system) {
  Vector inverse = system.matrix;
  if (solve::invert(inverse, system.n) == 0) return 0;
  return 1 / infinity_one_norm(inverse, system.n);
}

}  // namespace hullfit::interval
