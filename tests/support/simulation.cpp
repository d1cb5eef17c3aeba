#include "simulation.hpp"

#include <numbers>

namespace hullfit::testing {

// SplitMix64 (Steele, Lea and Flood 2014).
std::uint64_t Random::bits() {
  std::uint64_t mixed = state_ += 0x9e3779b97f4a7c15;
  mixed = (mixed ^ mixed >> 30) * 0xbf58476d1ce4e5b9;
  mixed = (mixed ^ mixed >> 27) * 0x94d049bb133111eb;
  return mixed ^ mixed >> 31;
}

double Random::uniform(double lower, double upper) {
  return lower + (upper - lower) * static_cast<double>(bits() >> 11) * 0x1p-53;
}

double Random::gaussian() {
  const double radius = std::sqrt(-2 * std::log(1 - uniform(0, 1)));
  return radius * std::cos(std::numbers::pi * uniform());
}

Vector Random::gaussians(std::size_t count) {
  Vector values(count);
  for (double& value : values) value = gaussian();
  return values;
}

Problem problem_from_columns(Matrix columns, Vector outputs, std::size_t output_count) {
  std::vector<std::string> names;
  std::vector<Column> regressors;
  for (Vector& column : columns) {
    names.push_back("p" + std::to_string(names.size() + 1));
    regressors.emplace_back(std::move(column));
  }
  return {names, regressors, std::move(outputs), output_count};
}

Problem problem_from_rows(const Matrix& rows, Vector outputs, std::size_t output_count) {
  Matrix columns(rows.front().size());
  for (const Vector& row : rows) {
    for (std::size_t j = 0; j < row.size(); ++j) columns[j].push_back(row[j]);
  }
  return problem_from_columns(std::move(columns), std::move(outputs), output_count);
}

Simulation simulate(Random& random, Matrix columns, const Vector& truth, double bound) {
  Vector outputs(columns.front().size());
  for (double& output : outputs) output = random.uniform(-bound, bound);
  for (std::size_t j = 0; j < columns.size(); ++j) {
    for (std::size_t row = 0; row < outputs.size(); ++row)
      outputs[row] += columns[j][row] * truth[j];
  }
  return {problem_from_columns(std::move(columns), std::move(outputs)).set_noise_bound(bound),
          truth};
}

Simulation simulate(Random& random, std::size_t rows, std::size_t parameters, double bound) {
  Matrix columns(parameters);
  for (Vector& column : columns) column = random.gaussians(rows);
  return simulate(random, std::move(columns), random.gaussians(parameters), bound);
}

Simulation simulate_varying(Random& random, std::size_t samples, std::size_t outputs,
                            const Matrix& directions) {
  const Vector center = random.gaussians(directions.front().size());
  Matrix columns(center.size());
  Vector measured;
  for (std::size_t sample = 0; sample < samples; ++sample) {
    Vector moved = center;
    for (const Vector& direction : directions) {
      const double step = random.uniform(-0.2, 0.2);
      for (std::size_t j = 0; j < moved.size(); ++j) moved[j] += step * direction[j];
    }
    for (std::size_t i = 0; i < outputs; ++i) {
      measured.push_back(random.uniform(-0.1, 0.1));
      for (std::size_t j = 0; j < moved.size(); ++j)
        measured.back() += columns[j].emplace_back(random.gaussian()) * moved[j];
    }
  }
  return {problem_from_columns(std::move(columns), std::move(measured), outputs), center};
}

}  // namespace hullfit::testing
