#pragma once

// Seeded simulated problems. The generators are written out so that a seed means the same anywhere.

#include <cstdint>
#include <hullfit/sdk/problem.hpp>

namespace hullfit::testing {

class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  std::uint64_t bits();
  /// From 0 to count − 1.
  std::size_t below(std::size_t count) { return bits() % count; }
  double uniform(double lower = -1, double upper = 1);
  double sign() { return below(2) == 0 ? -1 : 1; }
  double gaussian();
  Vector gaussians(std::size_t count);

 private:
  std::uint64_t state_;
};

/// With parameters p1, p2, … and no assumptions.
Problem problem_from_columns(Matrix columns, Vector outputs, std::size_t output_count = 1);
Problem problem_from_rows(const Matrix& rows, Vector outputs, std::size_t output_count = 1);

struct Simulation {
  Problem problem;
  Vector truth;
};

/// Outputs from these regressors and this truth, with uniform errors that fill the bound.
Simulation simulate(Random& random, Matrix columns, const Vector& truth, double bound);
/// The same with Gaussian regressors and a Gaussian truth.
Simulation simulate(Random& random, std::size_t rows, std::size_t parameters, double bound = 0.1);

/// y(k) = X(k)(θ + M·diag(λ)·v) + diag(δ)·w, with Gaussian X(k), λ = 0.2 and δ = 0.1.
/// `directions` holds the columns of M.
Simulation simulate_varying(Random& random, std::size_t samples, std::size_t outputs,
                            const Matrix& directions);

}  // namespace hullfit::testing
