#include "awkward.hpp"

namespace hullfit::testing {
namespace {

Problem tied_problem(Random& random, std::size_t rows, std::size_t n) {
  Matrix columns(n);
  Vector outputs(rows);
  for (double& output : outputs) output = static_cast<double>(random.below(3)) - 1;
  for (std::size_t j = 0; j < n; ++j) {
    const double truth = std::round(3 * random.gaussian());
    for (std::size_t row = 0; row < rows; ++row) {
      columns[j].push_back(row < n ? static_cast<double>(row == j) : std::round(random.gaussian()));
      outputs[row] += truth * columns[j].back();
    }
  }
  return problem_from_columns(columns, outputs).set_noise_bound(1.0);
}

/// The last row repeats the first, with an output just over or just under two bounds away.
Problem barely_empty(Random& random, Matrix columns, const Vector& truth) {
  Vector outputs(columns.front().size());
  for (std::size_t j = 0; j < columns.size(); ++j) {
    columns[j].back() = columns[j].front();
    for (std::size_t row = 0; row < outputs.size(); ++row)
      outputs[row] += columns[j][row] * truth[j];
  }
  outputs.front() -= 0.1;
  outputs.back() += 0.1 * (1 + random.sign() * std::pow(10.0, random.uniform(-16, -6)));
  return problem_from_columns(columns, outputs).set_noise_bound(0.1);
}

}  // namespace

Problem awkward_problem(std::uint64_t seed, std::size_t most_parameters) {
  const auto kind = static_cast<Awkwardness>(seed % awkwardness_count);
  Random random(seed);
  const std::size_t n = 1 + random.below(most_parameters);
  const std::size_t rows = n + 2 + random.below(seed % 5 == 0 ? 60 : 12);
  if (kind == Awkwardness::tied) return tied_problem(random, rows, n);
  Vector truth = random.gaussians(n);
  Matrix columns(n);
  const double closeness = std::pow(10.0, random.uniform(-9, -3));
  for (std::size_t j = 0; j < n; ++j) {
    columns[j] = random.gaussians(rows);
    const double unit =
        kind == Awkwardness::badly_scaled ? std::pow(10.0, random.uniform(-12, 12)) : 1;
    truth[j] *= (kind == Awkwardness::far_from_origin ? 1e6 : 1) / unit;
    for (std::size_t row = 0; row < rows; ++row) {
      double& entry = columns[j][row];
      entry *= unit;
      if (kind == Awkwardness::nearly_collinear && j > 0)
        entry = columns[0][row] + closeness * entry;
      if (kind == Awkwardness::repeated_rows) entry = columns[j][row % (n + 1)];
    }
  }
  if (kind == Awkwardness::barely_empty) return barely_empty(random, columns, truth);
  Problem problem = simulate(random, columns, truth, 0.1).problem;
  if (seed % 3 != 0) return problem;
  Vector bounds(rows);
  for (double& bound : bounds) bound = 0.1 * std::pow(10.0, random.uniform(0, 3));
  return problem.set_noise_bound(bounds);
}

}  // namespace hullfit::testing
