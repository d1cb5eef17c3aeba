// Properties of the polytope and ellipsoid estimators.
#include <numeric>

#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

Simulation seeded(std::uint64_t seed) {
  Random random(seed);
  const std::size_t n = 1 + random.below(6);
  return simulate(random, n + 1 + random.below(200), n);
}

std::vector<Method> order_free_methods() {
  return {{&by_polytope, method("fps")},
          {&by_polytope, method("eus")},
          {&by_ellipsoid, method("eus")},
          {&by_ellipsoid, method("fps")}};
}

}  // namespace

TEST_CASE("every set holds the truth and the feasible set") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    const auto [problem, truth] = seeded(seed);
    const Estimate feasible = by_polytope.estimate(problem);
    CHECK(feasible.set->contains(truth));
    CHECK(feasible.set->contains(feasible.details.at("feasible_point").vector()));
    Random random(seed);
    for (const Method& each : outer_methods()) {
      CAPTURE(seed, each.name());
      const Estimate outer = each(problem);
      CHECK(outer.set->contains(truth));
      for (int i = 0; i < 5; ++i) {
        const Vector direction = random.gaussians(truth.size());
        CHECK(feasible.set->support(direction) <= outer.set->support(direction) + 1e-12);
      }
    }
  }
}

TEST_CASE("more rows never widen the feasible set, and two halves chain to the whole") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    const Problem problem = seeded(seed).problem;
    const std::size_t half = problem.sample_count() / 2;
    const Box whole = bounds_of(by_polytope.estimate(problem));
    const Estimate first = by_polytope.estimate(problem.slice(0, half));
    check_within(whole, bounds_of(first), 1e-9);
    const Problem second = problem.slice(half, problem.sample_count() - half)
                               .set_prior_set(by_polytope.load_set(first.set->save()));
    check_near(bounds_of(by_polytope.estimate(second)), whole, 1e-10);
  }
}

TEST_CASE("the order of the rows and a column's unit change nothing but the unit") {
  for (std::uint64_t seed = 0; seed < 38; ++seed) {
    const Problem problem = seeded(seed).problem;
    Random random(seed);
    std::vector<std::size_t> order(problem.sample_count());
    std::iota(order.begin(), order.end(), 0);
    for (std::size_t i = 1; i < order.size(); ++i) std::swap(order[i], order[random.below(i + 1)]);
    const double unit = std::pow(10.0, static_cast<double>(seed % 19) - 9);
    std::vector<Column> columns = problem.regressors();
    Vector changed(columns.back().data(), columns.back().data() + order.size());
    for (double& entry : changed) entry *= unit;
    columns.back() = changed;
    const Problem rescaled =
        Problem(problem.parameter_names(), columns, problem.outputs()).set_noise_bound(0.1);
    for (const Method& each : order_free_methods()) {
      CAPTURE(seed, each.name());
      const Box expected = bounds_of(each(problem));
      check_near(bounds_of(each(problem.select(order))), expected, 1e-10);
      Box found = bounds_of(each(rescaled));
      found.back() = {found.back().lower * unit, found.back().upper * unit};
      check_near(found, expected, 1e-10);
    }
  }
}

TEST_CASE("the least-squares sets have the half-widths of their formulas") {
  // XᵀX = diag(2, 3), the estimate is (1, 2) and the residual norm √6.
  const Problem problem = problem_from_rows({{-1, 1}, {0, 1}, {1, 1}}, {2, 0, 4});
  const auto around = [](double first, double second) {
    return Box{{1 - first, 1 + first}, {2 - second, 2 + second}};
  };
  const Problem bounded = Problem(problem).set_noise_bound(2.0);
  const Problem energetic = Problem(problem).set_energy_bound(3);
  check_near(bounds_of(by_polytope.estimate(bounded, method("eus"))), around(2, 2), 1e-12);
  check_near(bounds_of(by_ellipsoid.estimate(bounded)), around(std::sqrt(6), 2), 1e-12);
  check_near(bounds_of(by_ellipsoid.estimate(energetic)), around(3 / std::sqrt(2), std::sqrt(3)),
             1e-12);
  const Estimate exact = by_ellipsoid.estimate(energetic, method("fps"));
  check_near(bounds_of(exact), around(std::sqrt(1.5), 1), 1e-12);
  CHECK(exact.tight);
  CHECK(by_ellipsoid.estimate(Problem(problem).set_energy_bound(2)).conflict.value().scale ==
        Approx(std::sqrt(6) / 2));
}

TEST_CASE("more passes shrink the recursive ellipsoid") {
  const Problem problem = seeded(5).problem;
  const auto volume = [&](int passes) {
    return by_ellipsoid.estimate(problem, method("recursive").set("passes", passes))
        .set->volume()
        .value();
  };
  CHECK(volume(10) <= volume(1));
  CHECK(volume(1) < by_ellipsoid.estimate(problem).set->volume().value());
}

TEST_CASE("dependent regressors leave just their own parameters unbounded, by name") {
  const Problem problem =
      problem_from_rows({{1, 0.1, 0.3}, {1, 0.2, 0.6}, {1, 0.7, 2.1}, {1, 1.1, 3.3}}, {1, 2, 7, 11})
          .set_noise_bound(0.1);
  for (const Method& each : order_free_methods()) {
    CAPTURE(each.name());
    const Estimate estimate = each(problem);
    CHECK(estimate.set->bounds()[0].is_bounded());
    CHECK(estimate.set->bounds()[1] == Interval{});
    CHECK(estimate.set->volume() == infinity);
    CHECK_THAT(estimate.notes.at(0), Contains("cannot tell p2 and p3 apart"));
  }
}

TEST_CASE("a huge bounded term does not hide that a combination is unbounded") {
  const Problem problem =
      problem_from_rows({{0, 1e9, 2e9}, {1e-9, 0, 0}}, {1, 1}).set_noise_bound(0.5);
  for (const Box& prior : {Box(3), Box{{}, {0, infinity}, {-infinity, 0}}}) {
    const auto set = by_polytope.estimate(Problem(problem).set_prior(prior)).set;
    CHECK(set->support(Vector{1, 1, 0}) == infinity);
    CHECK(set->support(Vector{1, 1, 2}) == Approx(1.5e9));
  }
}

TEST_CASE("a single point is still one after saving") {
  const auto set =
      by_polytope.estimate(problem_from_rows({{1}, {1}}, {1, -1}).set_noise_bound(1.0)).set;
  CHECK(by_polytope.load_set(set->save())->shape() == Shape::point);
}

TEST_CASE("outliers are listed even when the set is unbounded") {
  const Problem problem =
      problem_from_rows(Matrix(4, {1, 2}), {1, 1, 9, 1}).set_noise_bound(0.1).set_outlier_count(1);
  CHECK(by_polytope.estimate(problem).details.at("outliers").vector() == Vector{3});
}

TEST_CASE("strips that touch in the decimals as typed give a point or a flat set") {
  CHECK(by_polytope.estimate(problem_from_rows({{1}, {1}}, {0.1, 0.7}).set_noise_bound(0.3))
            .set->shape() == Shape::point);
  const Problem flat =
      problem_from_rows({{0.3, 1}, {0.3, 1}, {2, 1}}, {1000.1, 1000.3, 1002}).set_noise_bound(0.1);
  CHECK(by_polytope.estimate(flat).set->shape() == Shape::flat);
  CHECK(by_polytope.estimate(problem_from_rows({{1}, {1}}, {0.1, 0.700001}).set_noise_bound(0.3))
            .conflict);
}
