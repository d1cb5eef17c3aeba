#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/consistency.hpp>
#include <support/exact.hpp>

#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

struct Spoilt {
  Problem problem;
  Vector truth;
  /// Data rows, from 1, in order.
  Vector wild_rows;
};

/// Every `period`-th output is off by between `least` and twice that.
Spoilt spoilt(Random& random, std::size_t rows, std::size_t n, std::size_t period, double least) {
  const Simulation clean = simulate(random, rows, n);
  Vector outputs(clean.problem.outputs().data(), clean.problem.outputs().data() + rows);
  Vector wild_rows;
  for (std::size_t row = period; row <= rows; row += period) {
    outputs[row - 1] += random.sign() * random.uniform(least, 2 * least);
    wild_rows.push_back(static_cast<double>(row));
  }
  return {Problem(clean.problem.parameter_names(), clean.problem.regressors(), outputs)
              .set_noise_bound(0.1),
          clean.truth, wild_rows};
}

std::size_t broken_count(const Problem& problem, const Vector& point) {
  std::size_t count = 0;
  for (std::size_t row = 0; row < problem.row_count(); ++row) {
    long double residual = problem.outputs()[row];
    long double allowed = (*problem.noise_bound())[row];
    for (std::size_t j = 0; j < point.size(); ++j) {
      residual -= static_cast<long double>(problem.regressors()[j][row]) * point[j];
      if (!problem.regressor_bounds().empty())
        allowed += problem.regressor_bounds()[j][row] * std::abs(point[j]);
    }
    count += std::abs(residual) > allowed ? 1 : 0;
  }
  return count;
}

/// The hull of the attained points, each of which must fit and lie in the set.
Box attained_hull(const Problem& problem, const Estimate& estimate) {
  Box found(problem.parameter_count(), empty_interval);
  for (const Vector& point : estimate.extensions.at("attained").matrix()) {
    CHECK(broken_count(problem, point) <= problem.outlier_count());
    CHECK(estimate.set->contains(point));
    for (std::size_t j = 0; j < point.size(); ++j) found[j] = hull(found[j], {point[j], point[j]});
  }
  return found;
}

Box hull_of_every_choice(const Problem& problem) {
  const std::size_t rows = problem.row_count();
  Box all(problem.parameter_count(), empty_interval);
  solve::for_each_combination(rows, rows - problem.outlier_count(), [&](const auto& kept) {
    if (const auto box = exact_hull(problem.select(kept))) all = hull(all, *box);
  });
  return all;
}

}  // namespace

TEST_CASE("with many outliers the intervals are within three times the attained ones") {
  const auto n = GENERATE(as<std::size_t>(), 2, 4);
  const double regressor_bound = GENERATE(0.0, 0.002);
  Random random(n);
  const Spoilt made = spoilt(random, 3000, n, 100, 0.1);
  const Problem problem = with_regressor_bound(made.problem, regressor_bound).set_outlier_count(60);
  const Estimate estimate = by_interval.estimate(problem, Value().set("budget", 10));
  CAPTURE(n, regressor_bound);
  CHECK((estimate.certified && !estimate.tight));
  CHECK(estimate.set->contains(made.truth));
  const Box attained = attained_hull(problem, estimate);
  check_within(attained, bounds_of(estimate));
  for (std::size_t j = 0; j < n; ++j)
    CHECK(bounds_of(estimate)[j].width() < 3 * attained[j].width());
  CHECK(estimate.set->save().at("complete") == Value(false));
  CHECK(bounds_of(by_interval.estimate(problem, Value().set("budget", 10), Context(2))) ==
        bounds_of(estimate));
}

TEST_CASE("the exact hull lies between the attained and the peeled one") {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Problem problem = spoilt(random, 150, 2 + seed % 2, 50, 0.1).problem.set_outlier_count(7);
    const Estimate exact = by_polytope.estimate(problem);
    const Estimate hurried = by_polytope.estimate(problem, Value().set("budget", 1));
    REQUIRE((exact.tight && !hurried.tight));
    check_within(bounds_of(exact), bounds_of(hurried), 1e-9);
    check_within(attained_hull(problem, hurried), bounds_of(exact));
  }
}

TEST_CASE("plain outliers are named however many they are, and the rest is then exact") {
  Random random(1);
  const Spoilt made = spoilt(random, 4000, 3, 40, 2);
  const Estimate estimate = by_polytope.estimate(Problem(made.problem).set_outlier_count(101));
  CHECK(estimate.tight);
  CHECK(estimate.details.at("outliers").vector() == made.wild_rows);
  CHECK(estimate.set->contains(made.truth));

  const Estimate refuted = by_polytope.estimate(Problem(made.problem).set_outlier_count(60));
  REQUIRE((refuted.conflict && refuted.certified));
  Problem wider = made.problem;
  wider.set_outlier_count(60).set_noise_bound(0.1 * refuted.conflict->scale * (1 + 1e-6));
  CHECK(by_polytope.estimate(wider).set);
}

TEST_CASE("outliers with uncertain regressors give the hull of every choice of rows") {
  for (std::uint64_t seed = 0; seed < 24; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    // A truth of zero leaves every sign in doubt.
    const std::size_t n = 1 + seed % 2;
    Matrix columns(n);
    for (Vector& column : columns) column = random.gaussians(8);
    const Vector truth = seed % 3 == 0 ? Vector(n) : random.gaussians(n);
    const Problem problem =
        with_regressor_bound(simulate(random, columns, truth, 0.1).problem, 0.05)
            .set_outlier_count(1 + seed % 4 / 2);
    const Box expected = hull_of_every_choice(problem);
    const Estimate estimate = by_interval.estimate(problem);
    CHECK(estimate.tight);
    check_within(expected, bounds_of(estimate));
    check_near(bounds_of(estimate), expected, 1e-9);
    check_within(expected, bounds_of(by_interval.estimate(problem, Value().set("budget", 0))));
  }
}

TEST_CASE("past its budget, interval gives attained points within the exact hull") {
  int cut_short = 0;
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    Matrix columns(5);
    for (Vector& column : columns) column = random.gaussians(41);
    const Problem problem =
        with_regressor_bound(simulate(random, columns, Vector(5), 0.3).problem, 0.05);
    const Estimate hurried = by_interval.estimate(problem, Value().set("budget", 0));
    if (hurried.tight) continue;
    ++cut_short;
    const Box exact = bounds_of(by_interval.estimate(problem));
    check_within(attained_hull(problem, hurried), exact);
    check_within(exact, attained_hull(problem, hurried), 0.05);
  }
  CHECK(cut_short > 8);
}

TEST_CASE("the least bound with many outliers is one that fits, and is below the true one") {
  Random random(3);
  Problem problem = spoilt(random, 3000, 4, 100, 1).problem.set_outlier_count(30);
  const double least = solve::least_added_bound(problem.set_noise_bound(0.0));
  CHECK(least < 0.1);
  CHECK(least > 0.099);
  CHECK(by_polytope.estimate(problem.set_noise_bound(least * (1 + 1e-6))).set);
}

TEST_CASE("many outliers leave a parameter bounded beside two dependent ones") {
  Random random(4);
  const Spoilt made = spoilt(random, 2000, 2, 100, 0.1);
  std::vector<Column> columns = made.problem.regressors();
  columns.push_back(columns.back());
  const Problem twin = Problem({"a", "b", "c"}, columns, made.problem.outputs())
                           .set_noise_bound(0.1)
                           .set_outlier_count(40);
  const Estimate estimate = by_polytope.estimate(twin, Value().set("budget", 10));
  for (const auto& set : {estimate.set, by_polytope.load_set(estimate.set->save())}) {
    CHECK(set->bounds()[1] == Interval{});
    const Box found{set->bounds()[0], set->range(Vector{0, 1, 1})};
    for (std::size_t j = 0; j < 2; ++j) {
      CHECK(found[j].contains(made.truth[j]));
      CHECK(found[j].width() < 0.05);
    }
  }
}

TEST_CASE("a long record's set is that of its rows near the bound, and saves whole") {
  Random random(5);
  const Problem problem = simulate(random, 30'000, 2).problem.set_outlier_count(2);
  const Estimate estimate = by_polytope.estimate(problem);
  REQUIRE(estimate.tight);
  const Vector middle = estimate.center;
  std::vector<std::size_t> near;
  for (std::size_t row = 0; row < problem.row_count(); ++row) {
    if (std::abs(problem.outputs()[row] - solve::dot(problem.regressor_row(row), middle)) > 0.098)
      near.push_back(row);
  }
  const Estimate few = by_polytope.estimate(problem.select(near));
  const Value saved = estimate.set->save();
  CHECK(saved.at("complete") == Value(true));
  for (const auto& set : {estimate.set, by_polytope.load_set(saved)}) {
    check_near(set->bounds(), bounds_of(few), 1e-12);
    check_near({set->range(Vector{1, 2})}, {few.set->range(Vector{1, 2})}, 1e-12);
  }
}
