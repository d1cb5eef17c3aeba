// Certified polytope intervals against LP solvers, least squares and a bare pass over the data.
#include <fmt/core.h>

#include "bench.hpp"

namespace hullfit::bench {
namespace {

constexpr double bound = 0.1;

Simulation gaussian(std::size_t rows, std::size_t n) {
  Random random(1);
  return testing::simulate(random, rows, n, bound);
}

/// Past outputs and past inputs of a slow system, whose input is itself slow.
Simulation arx(std::size_t rows, std::size_t n) {
  Random random(2);
  const std::size_t order = n / 2;
  Vector truth(n, 0.5 / static_cast<double>(order));
  for (std::size_t j = 0; j < order; ++j) truth[j] = 0.95 / static_cast<double>(order);
  Vector inputs(rows + order);
  Vector outputs(rows + order);
  for (std::size_t k = order; k < outputs.size(); ++k) {
    inputs[k] = 0.95 * inputs[k - 1] + 0.3 * random.gaussian();
    outputs[k] = random.uniform(-bound, bound);
    for (std::size_t j = 0; j < order; ++j)
      outputs[k] += truth[j] * outputs[k - 1 - j] + truth[order + j] * inputs[k - 1 - j];
  }
  const auto lagged = [&](const Vector& signal, std::size_t lag) {
    const VectorView part = VectorView(signal).subspan(order - lag, rows);
    return Vector(part.begin(), part.end());
  };
  Matrix columns;
  for (std::size_t j = 0; j < n; ++j)
    columns.push_back(lagged(j < order ? outputs : inputs, 1 + j % order));
  return {
      testing::problem_from_columns(std::move(columns), lagged(outputs, 0)).set_noise_bound(bound),
      truth};
}

Simulation sorted(std::size_t rows, std::size_t n) {
  Random random(3);
  Matrix columns(n);
  for (Vector& column : columns) column = random.gaussians(rows);
  std::sort(columns.front().begin(), columns.front().end());
  return testing::simulate(random, std::move(columns), random.gaussians(n), bound);
}

/// Whole regressors, and errors on nine levels of which two are the bound itself.
Simulation quantised(std::size_t rows, std::size_t n) {
  Random random(4);
  Matrix columns(n, Vector(rows));
  Vector outputs(rows);
  Vector truth(n);
  for (double& output : outputs) output = (static_cast<double>(random.below(9)) - 4) / 32;
  for (std::size_t j = 0; j < n; ++j) {
    truth[j] = std::round(32 * random.gaussian()) / 32;
    for (std::size_t row = 0; row < rows; ++row) {
      columns[j][row] = std::round(2 * random.gaussian());
      outputs[row] += columns[j][row] * truth[j];
    }
  }
  return {
      testing::problem_from_columns(std::move(columns), std::move(outputs)).set_noise_bound(0.125),
      truth};
}

Simulation loose(std::size_t rows, std::size_t n) {
  Simulation simulation = gaussian(rows, n);
  simulation.problem.set_noise_bound(3 * bound);
  return simulation;
}

void against_solvers() {
  const Simulation simulation = gaussian(100'000, 10);
  const Timed ours = time_exact("polytope", simulation);
  const testing::Sandbox sandbox;
  write_csv(simulation.problem, sandbox.path("data.csv"), 17);
  const Vector printed = run_python(sandbox, fmt::format("highs data.csv {}", bound));
  Box theirs;
  for (std::size_t i = 0; i + 1 < printed.size(); i += 2)
    theirs.push_back({printed[i], printed[i + 1]});
  require_same(ours.estimate.set->bounds(), theirs, 1e-7);
  report_ratio("100,000 × 10", ours.seconds, "SciPy HiGHS, 2n LPs", printed.back(), 1.0 / 1000);
  const double glpk = seconds_of([&] { theirs = glpk_hull(simulation.problem); });
  require_same(ours.estimate.set->bounds(), theirs, 1e-7);
  report_ratio("100,000 × 10", ours.seconds, "GLPK on all rows, warm", glpk, 1.0 / 200);
}

void against_least_squares(const std::string& size, std::size_t rows, std::size_t n, double most) {
  const Simulation simulation = gaussian(rows, n);
  Vector fit;
  const double theirs = seconds_of([&] { fit = householder_least_squares(simulation.problem); });
  for (std::size_t j = 0; j < n; ++j)
    require(std::abs(fit[j] - simulation.truth[j]) < bound / 50, "least squares is near the truth");
  report_ratio(size, time_exact("polytope", simulation).seconds, "Householder least squares",
               theirs, most);
}

void against_one_pass() {
  const Simulation simulation = gaussian(10'000'000, 10);
  const double pass =
      seconds_of([&] { require(std::isfinite(sum_of(simulation.problem)), "the sum is finite"); });
  report_ratio("10,000,000 × 10", time_exact("polytope", simulation).seconds,
               "one pass summing, all cores", pass, 8);
}

void harder_data(const std::string& size, std::size_t rows, std::size_t n) {
  const double kindest = time_exact("polytope", gaussian(rows, n)).seconds;
  for (const auto& [kind, make] :
       {std::pair("correlated ARX", &arx), std::pair("sorted by a regressor", &sorted),
        std::pair("quantised, full of ties", &quantised),
        std::pair("bound 3 times too loose", &loose)}) {
    const Simulation small = make(3'000, n);
    require_same(time_exact("polytope", small).estimate.set->bounds(), glpk_hull(small.problem),
                 1e-7);
    report_ratio(fmt::format("{}, {}", size, kind), time_exact("polytope", make(rows, n)).seconds,
                 "Gaussian", kindest, 3);
  }
}

}  // namespace

std::vector<Part> polytope_parts() {
  return {
      {"solvers", against_solvers},
      {"least-squares-10", [] { against_least_squares("1,000,000 × 10", 1'000'000, 10, 0.25); }},
      {"one-pass", against_one_pass},
      {"least-squares-30", [] { against_least_squares("100,000 × 30", 100'000, 30, 5); }},
      {"least-squares-50", [] { against_least_squares("100,000 × 50", 100'000, 50, infinity); }},
      {"harder-small", [] { harder_data("100,000 × 10", 100'000, 10); }},
      {"harder-million", [] { harder_data("1,000,000 × 10", 1'000'000, 10); }},
      {"harder-long", [] { harder_data("10,000,000 × 10", 10'000'000, 10); }},
      {"harder-wide", [] { harder_data("100,000 × 30", 100'000, 30); }}};
}

}  // namespace hullfit::bench
