#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/dense.hpp>
#include <support/exact.hpp>

#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

Estimate by_solver(const Problem& problem, const char* solver) {
  return by_interval.estimate(problem, method("blocks").set("solver", solver));
}

Problem square_problem(Random& random, std::size_t n, bool equal_bounds) {
  Matrix columns(n);
  std::vector<Column> bounds;
  for (std::size_t j = 0; j < n; ++j) {
    (columns[j] = random.gaussians(n))[j] += 6;
    Vector entries(n, 0.1);
    for (double& entry : entries) entry *= equal_bounds ? 1 : random.uniform(0, 2);
    bounds.emplace_back(entries);
  }
  return simulate(random, columns, random.gaussians(n), 0.3).problem.set_regressor_bounds(bounds);
}

/// The solution of one system within the bounds.
Vector member_solution(Random& random, const Problem& problem) {
  const std::size_t n = problem.parameter_count();
  Vector matrix;
  Vector right;
  for (std::size_t row = 0; row < n; ++row) {
    right.push_back(problem.outputs()[row] + 0.999 * random.sign() * (*problem.noise_bound())[row]);
    for (std::size_t j = 0; j < n; ++j)
      matrix.push_back(problem.regressors()[j][row] +
                       random.sign() * problem.regressor_bounds()[j][row]);
  }
  solve::invert(matrix, n);
  Vector solution;
  for (std::size_t j = 0; j < n; ++j)
    solution.push_back(solve::dot(VectorView(matrix).subspan(j * n, n), right));
  return solution;
}

}  // namespace

TEST_CASE("a block's hull is not called exact where rounding makes up much of it") {
  Problem problem = problem_from_rows({{1, 1e9}, {1, -1e9}}, {1e12, -1e12});
  CHECK(by_solver(problem.set_noise_bound(1e3), "rohn").tight);
  const Estimate blurred = by_solver(problem.set_noise_bound(1e-4), "rohn");
  CHECK(blurred.set->bounds()[0].width() > 2 * 2e-4);
  CHECK_FALSE(blurred.tight);
}

TEST_CASE("Nazin and Polyak's examples 1 and 2") {
  const Problem first = with_regressor_bound(problem_from_rows({{1, 1}}, {0}), 0.5)
                            .set_noise_bound(0.5)
                            .set_prior({{-1, 4}, {-0.5, 5}});
  check_near(bounds_of(by_interval.estimate(first)), {{-1, 2.5}, {-0.5, 4}}, 1e-12);
  const Problem second = with_regressor_bound(problem_from_rows({{1, 1}, {0, 1}}, {1, 0.5}), 0.25)
                             .set_noise_bound(0.25);
  const Estimate rohn = by_solver(second, "rohn");
  check_near(bounds_of(rohn), {{-1.5, 2.5}, {-0.5, 1.5}}, 1e-9);
  CHECK(rohn.details.at("radius").number() == Approx(1.0 / 3));
  check_near(bounds_of(by_solver(second, "overbound")), {{-3.5, 4.5}, {-1.5, 2.5}}, 1e-9);
}

TEST_CASE("exact = rohn ⊆ overbound ⊆ overbound-fast, and all hold member systems' solutions") {
  for (std::uint64_t seed = 0; seed < 80; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Problem problem = square_problem(random, 1 + seed % 5, seed % 2 == 0);
    const Estimate exact = by_interval.estimate(problem);
    const Estimate rohn = by_solver(problem, "rohn");
    const Box over = bounds_of(by_solver(problem, "overbound"));
    check_near(bounds_of(rohn), bounds_of(exact), 1e-8);
    check_within(bounds_of(rohn), over, 1e-8);
    check_within(over, bounds_of(by_solver(problem, "overbound-fast")), 1e-8);
    for (int i = 0; i < 20; ++i) {
      const Vector solution = member_solution(random, problem);
      CHECK((exact.set->contains(solution) && rohn.set->contains(solution)));
    }
  }
}

TEST_CASE("exact ⊆ sliding ⊆ blocks, and a spent budget gives an outer box that says so") {
  int cut_short = 0;
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const std::size_t n = 2 + seed % 4;
    Matrix columns(n);
    for (Vector& column : columns) column = random.gaussians(41);
    const Problem problem =
        with_regressor_bound(simulate(random, columns, Vector(n), 0.3).problem, 0.05);
    const Box exact = bounds_of(by_interval.estimate(problem));
    const Box sliding = bounds_of(by_interval.estimate(problem, method("sliding")));
    check_within(exact, sliding, 1e-9);
    check_within(sliding, bounds_of(by_interval.estimate(problem, method("blocks"))), 1e-9);
    const Estimate hurried = by_interval.estimate(problem, Value().set("budget", 0));
    check_within(exact, bounds_of(hurried), 1e-9);
    if (hurried.tight) check_near(bounds_of(hurried), exact, 1e-9);
    cut_short += hurried.tight ? 0 : 1;
  }
  CHECK(cut_short > 20);
}

TEST_CASE("with exact regressors it equals the polytope") {
  Random random(1);
  const Problem problem = simulate(random, 300, 4).problem;
  CHECK(bounds_of(by_interval.estimate(problem)) == bounds_of(by_polytope.estimate(problem)));
}

TEST_CASE("a long record's saved set answers as the set itself") {
  Random random(2);
  Matrix columns{random.gaussians(6000), random.gaussians(6000), random.gaussians(6000)};
  const Problem problem =
      with_regressor_bound(simulate(random, columns, {0, 1, 0}, 0.1).problem, 0.02);
  const Estimate estimate = by_interval.estimate(problem);
  const Value saved = estimate.set->save();
  CHECK(saved.at("outputs").list().size() < 1000);
  const auto loaded = by_interval.load_set(saved);
  for (int i = 0; i < 20; ++i) {
    const Vector direction = random.gaussians(3);
    CHECK(loaded->support(direction) == Approx(estimate.set->support(direction)).margin(1e-10));
  }
}

TEST_CASE("a singular system is unbounded, and a contradiction empty") {
  const Problem singular = with_regressor_bound(problem_from_rows({{1, 1}, {0, 1}}, {1, 0.5}), 0.5)
                               .set_noise_bound(0.25);
  CHECK(by_interval.estimate(singular).set->shape() == Shape::unbounded);
  const Estimate skipped = by_solver(singular, "rohn");
  CHECK(skipped.set->shape() == Shape::unbounded);
  CHECK(skipped.details.at("skipped").count() == 1);
  const Problem contradictory =
      with_regressor_bound(problem_from_rows({{1}, {1}}, {1, 3}), 0.1).set_noise_bound(0.1);
  for (const char* name : {"exact", "blocks", "sliding"}) {
    CHECK(by_interval.estimate(contradictory, method(name)).conflict.value().samples ==
          std::vector<std::size_t>{0, 1});
  }
}

TEST_CASE("an exact reading of zero pins a parameter in spite of its uncertain regressor") {
  const Problem problem = with_regressor_bound(problem_from_rows({{0}, {-1}}, {0.5, 0}), 0.26)
                              .set_noise_bound(Vector{2, 0});
  check_near(bounds_of(by_interval.estimate(problem)), {{0, 0}}, 1e-100);
}

TEST_CASE("rohn solves Neumaier's system, which fails the spectral-radius test") {
  const Matrix spread{{0, 1, 1}, {1, 0, 1}, {1, 1, 0}};
  const Problem problem = problem_from_rows({{3, 1, 1}, {1, 3, 1}, {1, 1, 3}}, {0, 0, 0})
                              .set_noise_bound(1.0)
                              .set_regressor_bounds({spread.begin(), spread.end()});
  const Box exact = exact_hull(problem).value();
  REQUIRE(is_bounded(exact));
  check_near(bounds_of(by_solver(problem, "rohn")), exact, 1e-8);
}

TEST_CASE("a forced solver refuses past its limit and names another; auto does not") {
  Random random(3);
  const Problem problem = with_regressor_bound(square_problem(random, 40, true), 1e-5);
  CHECK_THAT(error_of([&] { by_solver(problem, "rohn"); }), Contains("overbound"));
  CHECK_THAT(error_of([&] { by_solver(problem, "overbound"); }), Contains("overbound-fast"));
  CHECK(is_bounded(bounds_of(by_solver(problem, "auto"))));
}
