// Certified polytope intervals against LP solvers, least squares and a bare pass over the data.
#include <fmt/core.h>

#include <hullfit/analysis/margin.hpp>
#include <hullfit/solve/consistency.hpp>

#include "bench.hpp"

namespace hullfit::bench {
namespace {

Simulation with_stated_bound(Simulation simulation) {
  simulation.problem.set_noise_bound(stated_bound);
  return simulation;
}

Simulation main_case(std::size_t rows, std::size_t n) {
  Random random(1);
  return with_stated_bound(testing::simulate(random, rows, n, largest_error));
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
    outputs[k] = random.uniform(-largest_error, largest_error);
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
  return with_stated_bound(
      {testing::problem_from_columns(std::move(columns), lagged(outputs, 0)), truth});
}

Simulation sorted(std::size_t rows, std::size_t n) {
  Random random(3);
  Matrix columns(n);
  for (Vector& column : columns) column = random.gaussians(rows);
  std::sort(columns.front().begin(), columns.front().end());
  return with_stated_bound(
      testing::simulate(random, std::move(columns), random.gaussians(n), largest_error));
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

Simulation gaussian_errors(std::size_t rows, std::size_t n) {
  Random random(5);
  const Simulation exact = testing::simulate(random, rows, n, 0);
  Vector outputs(rows);
  for (std::size_t row = 0; row < rows; ++row)
    outputs[row] = exact.problem.outputs()[row] + 0.03 * random.gaussian();
  return {Problem(exact.problem.parameter_names(), exact.problem.regressors(), outputs),
          exact.truth};
}

void against_solvers() {
  const Simulation simulation = main_case(100'000, 10);
  const Timed ours = time_exact("polytope", simulation);
  const testing::Sandbox sandbox;
  write_csv(simulation.problem, sandbox.path("data.csv"), 17);
  report_ratio("100,000 × 10", ours.seconds, "SciPy HiGHS, from 4 of its 20 LPs",
               highs_seconds(sandbox, stated_bound, ours.estimate.set->bounds()), 1.0 / 1000);
  Box theirs;
  const double glpk = seconds_of([&] { theirs = glpk_hull(simulation.problem); });
  require_same(ours.estimate.set->bounds(), theirs, 1e-7);
  report_ratio("100,000 × 10", ours.seconds, "GLPK on all rows, warm", glpk, 1.0 / 200);
}

void against_least_squares(const std::string& size, std::size_t rows, std::size_t n, double most) {
  const Simulation simulation = main_case(rows, n);
  Vector fit;
  const double theirs = seconds_of([&] { fit = householder_least_squares(simulation.problem); });
  for (std::size_t j = 0; j < n; ++j)
    require(std::abs(fit[j] - simulation.truth[j]) < stated_bound / 50,
            "least squares is near the truth");
  report_ratio(size, time_exact("polytope", simulation).seconds, "Householder least squares",
               theirs, most);
}

void against_one_pass() {
  const Simulation simulation = main_case(10'000'000, 10);
  const double pass =
      seconds_of([&] { require(std::isfinite(sum_of(simulation.problem)), "the sum is finite"); });
  report_ratio("10,000,000 × 10", time_exact("polytope", simulation).seconds,
               "one pass summing, all cores", pass, 4);
}

void any_slack() {
  Simulation simulation = main_case(1'000'000, 10);
  const auto seconds_at = [&](double bound) {
    simulation.problem.set_noise_bound(bound);
    return time_exact("polytope", simulation).seconds;
  };
  const double filled = seconds_at(largest_error);
  const auto report = [&](const std::string& kind, double seconds) {
    report_ratio("1,000,000 × 10, " + kind, seconds, "errors that fill the bound", filled, 2);
  };
  for (const double percent : {0.1, 1.0, 10.0, 50.0})
    report(fmt::format("bound {}% too loose", percent),
           seconds_at(largest_error * (1 + percent / 100)));
  report("bound 3 times too loose", seconds_at(3 * largest_error));

  simulation = gaussian_errors(1'000'000, 10);
  const double least = solve::least_added_bound(simulation.problem, all_cores());
  const double margin = analysis::margin_for(simulation.problem.set_noise_bound(least),
                                             analysis::ErrorShape::gaussian, 0.95, all_cores());
  report("Gaussian errors, `auto` with a margin of 1.2", seconds_at(1.2 * least));
  report("Gaussian errors, `auto` at 95% confidence", seconds_at(margin * least));
}

void harder_data(const std::string& size, std::size_t rows, std::size_t n) {
  const double usual = time_exact("polytope", main_case(rows, n)).seconds;
  for (const auto& [kind, make] :
       {std::pair("correlated ARX", &arx), std::pair("sorted by a regressor", &sorted),
        std::pair("quantised, full of ties", &quantised)}) {
    const Simulation small = make(3'000, n);
    require_same(time_exact("polytope", small).estimate.set->bounds(), glpk_hull(small.problem),
                 1e-7);
    report_ratio(fmt::format("{}, {}", size, kind), time_exact("polytope", make(rows, n)).seconds,
                 "the main case", usual, 3);
  }
}

void wide_and_loose() {
  Simulation simulation = main_case(100'000, 30);
  const double usual = time_exact("polytope", simulation).seconds;
  simulation.problem.set_noise_bound(3 * largest_error);
  report_ratio("100,000 × 30, bound 3 times too loose", time_exact("polytope", simulation).seconds,
               "the main case", usual, 3);
}

}  // namespace

std::vector<Part> polytope_parts() {
  return {
      {"solvers", against_solvers},
      {"least-squares-10", [] { against_least_squares("1,000,000 × 10", 1'000'000, 10, 0.25); }},
      {"one-pass", against_one_pass},
      {"least-squares-30", [] { against_least_squares("100,000 × 30", 100'000, 30, 5); }},
      {"least-squares-50", [] { against_least_squares("100,000 × 50", 100'000, 50, infinity); }},
      {"slack", any_slack},
      {"harder-million", [] { harder_data("1,000,000 × 10", 1'000'000, 10); }},
      {"harder-wide", [] { harder_data("100,000 × 30", 100'000, 30); }},
      {"harder-wide-loose", wide_and_loose}};
}

}  // namespace hullfit::bench
