// The other estimators.
#include <fmt/core.h>

#include "bench.hpp"

namespace hullfit::bench {
namespace {

void exact_interval() {
  Random random(5);
  Matrix columns(10);
  for (Vector& column : columns) column = random.gaussians(100'000);
  Vector truth = random.gaussians(10);
  truth[2] = truth[7] = 0;
  Simulation simulation = testing::simulate(random, std::move(columns), truth, 0.1);
  const double polytope = time_exact("polytope", simulation).seconds;
  simulation.problem.set_regressor_bounds({10, Column::constant(0.001, 100'000)});
  const Timed timed = time_exact("interval", simulation);
  const Box& bounds = timed.estimate.set->bounds();
  require(std::count_if(bounds.begin(), bounds.end(),
                        [](Interval side) { return side.contains(0); }) == 2,
          "two intervals straddle zero");
  report_ratio("interval `exact`, 100,000 × 10, two signs in doubt", timed.seconds, "polytope",
               polytope, 10);
}

void square_system(const std::string& work, std::size_t n, const char* solver,
                   double most_seconds) {
  Random random(6);
  Matrix columns(n);
  for (std::size_t j = 0; j < n; ++j) (columns[j] = random.gaussians(n))[j] += 3 * std::sqrt(n);
  Simulation simulation = testing::simulate(random, std::move(columns), random.gaussians(n), 0.01);
  simulation.problem.set_regressor_bounds({n, Column::constant(0.1 / static_cast<double>(n), n)});
  const Timed timed = time_estimator("interval", simulation.problem,
                                     Value::Map{{"method", "blocks"}, {"solver", solver}});
  require(
      is_bounded(timed.estimate.set->bounds()) && timed.estimate.set->contains(simulation.truth),
      "the box is bounded and holds the truth");
  report_limit(work, timed.seconds, most_seconds);
}

void require_explains_rows(const Set& set, const Problem& problem) {
  const std::size_t m = problem.output_count();
  for (std::size_t sample = 0; sample < problem.sample_count(); ++sample) {
    Vector regressors;
    for (std::size_t row = sample * m; row < (sample + 1) * m; ++row) {
      for (const Column& column : problem.regressors()) regressors.push_back(column[row]);
    }
    require(set.explains({regressors, {problem.outputs().data() + sample * m, m}}),
            "no training row is outside");
  }
}

void parallelotope() {
  Random random(7);
  const double polytope = time_exact("polytope", testing::simulate(random, 1'000'000, 10)).seconds;
  Matrix axes(10, Vector(10));
  for (std::size_t j = 0; j < 10; ++j) axes[j][j] = 1;
  const Problem problem = testing::simulate_varying(random, 1'000'000, 1, axes).problem;
  const Timed timed = time_estimator("parallelotope", problem);
  require_explains_rows(*timed.estimate.set, problem);
  report_ratio("parallelotope, 1,000,000 × 10", timed.seconds, "polytope", polytope, 5);
}

void zonotope(const std::string& work, std::size_t samples, std::size_t outputs,
              const Matrix& directions, const char* criterion, double most_seconds) {
  Random random(8);
  const Problem problem = testing::simulate_varying(random, samples, outputs, directions).problem;
  Matrix rows(2);
  for (const Vector& direction : directions) {
    for (std::size_t j = 0; j < 2; ++j) rows[j].push_back(direction[j]);
  }
  const Timed timed = time_estimator("zonotope", problem,
                                     Value::Map{{"directions", rows}, {"criterion", criterion}});
  require_explains_rows(*timed.estimate.set, problem);
  report_limit(work, timed.seconds, most_seconds);
}

/// 100 outliers are allowed among 10,000 rows, of which `wild` are off by 1 to 50 bounds.
void outliers(std::size_t n, std::size_t wild, double most_seconds) {
  constexpr std::size_t rows = 10'000;
  Random random(9);
  const Simulation clean = testing::simulate(random, rows, n);
  Vector outputs(clean.problem.outputs().data(), clean.problem.outputs().data() + rows);
  for (std::size_t i = 0; i < wild; ++i)
    outputs[i * rows / wild] += random.sign() * random.uniform(0.1, 5);
  Problem problem(clean.problem.parameter_names(), clean.problem.regressors(), outputs);
  const Timed timed =
      time_estimator("polytope", problem.set_noise_bound(0.1).set_outlier_count(100));
  const Estimate& estimate = timed.estimate;
  require(estimate.certified && estimate.set->contains(clean.truth), "the set holds the truth");
  double ratio = 1;
  for (std::size_t j = 0; j < n && !estimate.tight; ++j) {
    Interval attained = empty_interval;
    for (const Vector& point : estimate.extensions.at("attained").matrix())
      attained = hull(attained, {point[j], point[j]});
    ratio = std::max(ratio, estimate.set->bounds()[j].width() / attained.width());
  }
  report_limit(
      fmt::format("10,000 × {}, {} wild: {}", n, wild,
                  estimate.tight ? "exact" : fmt::format("{:.2f} times the attained width", ratio)),
      timed.seconds, most_seconds);
}

void many_outliers() {
  for (const std::size_t n : {3, 5, 10}) {
    for (const std::size_t wild : {100, 50, 0}) outliers(n, wild, n <= 5 ? 2 : infinity);
  }
}

}  // namespace

std::vector<Part> method_parts() {
  return {{"interval-exact", exact_interval},
          {"interval-rohn", [] { square_system("interval `rohn`, 15 × 15", 15, "rohn", 0.1); }},
          {"interval-overbound",
           [] {
             square_system("interval `overbound-fast`, 200 × 200", 200, "overbound-fast", infinity);
           }},
          {"outliers", many_outliers},
          {"parallelotope", parallelotope},
          {"zonotope-long",
           [] {
             zonotope("zonotope, 100,000 samples, 2 outputs, 3 directions", 100'000, 2,
                      {{-0.3, -0.2}, {0.1, 0.5}, {-0.3, 0.1}}, "vertices", 2);
           }},
          {"zonotope-wide", [] {
             zonotope("zonotope `width`, 1,000 samples, 8 outputs, 2 directions", 1'000, 8,
                      {{1, 0.3}, {-0.2, 1}}, "width", 10);
           }}};
}

}  // namespace hullfit::bench
