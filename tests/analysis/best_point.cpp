#include <hullfit/analysis/held_out.hpp>
#include <hullfit/sets/box_set.hpp>
#include <hullfit/sets/ellipsoid_set.hpp>
#include <hullfit/sets/estimates.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/consistency.hpp>
#include <support/awkward.hpp>
#include <support/checks.hpp>
#include <support/effort.hpp>
#include <support/exact.hpp>

using namespace hullfit;
using namespace hullfit::testing;

namespace {

/// With no starts, as for a method that offers none.
struct Fit {
  Fit(Problem stated, std::shared_ptr<const Set> found)
      : problem(std::move(stated)),
        set(std::move(found)),
        least_squares(solve::fit_least_squares(problem)),
        bounds(intersect(set->bounds(), problem.prior())) {}
  explicit Fit(const Problem& stated)
      : Fit(stated, sets::estimate_feasible_set(stated, {}, {}).set) {}

  analysis::FittedSet fitted() const { return {*set, problem, least_squares, bounds, {}}; }
  Vector point() const { return analysis::best_point(fitted(), {}); }
  std::optional<bool> explains(const Problem& held_out) const {
    return analysis::explains_together(fitted(), held_out, 0, {});
  }

  Problem problem;
  std::shared_ptr<const Set> set;
  solve::LeastSquaresFit least_squares;
  Box bounds;
};

std::shared_ptr<const Set> ball(const Vector& center, double radius) {
  return std::make_shared<sets::EllipsoidSet>(
      solve::Frame{center, solve::identity(center.size()), center.size()}, radius);
}

Problem constant_from(const Vector& outputs, double bound) {
  return problem_from_columns({Vector(outputs.size(), 1)}, outputs).set_noise_bound(bound);
}

/// Hildreth's ascent on the dual, for orthogonal columns and a constant bound.
Vector hildreth(const Problem& problem) {
  const std::size_t n = problem.parameter_count();
  Vector curvature(n);
  Vector point(n);
  for (std::size_t row = 0; row < problem.row_count(); ++row) {
    const Vector x = problem.regressor_row(row);
    for (std::size_t j = 0; j < n; ++j) curvature[j] += x[j] * x[j];
    solve::add_scaled(point, problem.outputs()[row], x);
  }
  for (std::size_t j = 0; j < n; ++j) point[j] /= curvature[j];
  Vector multipliers(problem.row_count());
  const double bound = (*problem.noise_bound())[0];
  for (int sweep = 0; sweep < 1500; ++sweep) {
    for (std::size_t row = 0; row < multipliers.size(); ++row) {
      const Vector x = problem.regressor_row(row);
      Vector step = x;
      for (std::size_t j = 0; j < n; ++j) step[j] /= curvature[j];
      solve::add_scaled(point, -multipliers[row], step);
      const double error = problem.outputs()[row] - solve::dot(x, point);
      multipliers[row] = (error - std::clamp(error, -bound, bound)) / solve::dot(x, step);
      solve::add_scaled(point, multipliers[row], step);
    }
  }
  return point;
}

}  // namespace

TEST_CASE("least squares and its standard errors are the textbook's") {
  // The second size is past the sample from which the frame is made.
  const std::size_t rows = GENERATE(7U, 5000U);
  Random random(rows);
  Vector x;
  Vector y;
  for (std::size_t i = 0; i < rows; ++i) {
    x.push_back(1000 + random.uniform());
    y.push_back(3 * x.back() + random.gaussian());
  }
  const auto count = static_cast<double>(rows);
  const double mean_x = std::accumulate(x.begin(), x.end(), 0.0) / count;
  const double mean_y = std::accumulate(y.begin(), y.end(), 0.0) / count;
  double xx = 0;
  double xy = 0;
  double yy = 0;
  for (std::size_t i = 0; i < rows; ++i) {
    xx += (x[i] - mean_x) * (x[i] - mean_x);
    xy += (x[i] - mean_x) * (y[i] - mean_y);
    yy += (y[i] - mean_y) * (y[i] - mean_y);
  }
  const double variance = (yy - xy * xy / xx) / (count - 2);
  const auto fit = solve::fit_least_squares(problem_from_columns({x, Vector(rows, 1)}, y));
  check_near(fit.estimate, {xy / xx, mean_y - mean_x * xy / xx}, 1e-7);
  check_near(fit.standard_errors,
             {std::sqrt(variance / xx), std::sqrt(variance * (1 / count + mean_x * mean_x / xx))},
             1e-7);
}

TEST_CASE("least squares weighs rows by their bounds, and finds a row that its sample lacks") {
  check_near(
      solve::fit_least_squares(constant_from({0, 5}, 1).set_noise_bound(Vector{1, 2})).estimate,
      {1}, 1e-12);
  Vector rare(5000);
  rare[1234] = 1;
  const auto fit = solve::fit_least_squares(
      problem_from_columns({rare, Vector(5000, 1), Vector(5000)}, solve::scaled(rare, 7)));
  check_near(fit.estimate, {7, 0, 0}, 1e-12);
  check_near(fit.standard_errors, {0, 0, infinity}, 1e-12);
}

TEST_CASE("the best point of a polytope is that of an independent QP") {
  int constrained = 0;
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    Random random(seed);
    Matrix columns;
    for (int j = 0; j < 3; ++j) {
      Vector column = random.gaussians(12);
      const double length = solve::orthogonalize(column, columns);
      columns.push_back(solve::scaled(column, 1 / length));
    }
    columns[0] = solve::scaled(columns[0], 100);
    // A bound just above the least one leaves least squares outside.
    Problem problem = simulate(random, columns, {1, 2, 3}, 0.1).problem;
    const Fit fit(problem.set_noise_bound(0.105 * solve::minimax_fit(problem).scale));
    CAPTURE(seed);
    check_near(fit.point(), hildreth(fit.problem), 1e-8);
    constrained += fit.set->contains(fit.least_squares.estimate) ? 0 : 1;
  }
  CHECK(constrained >= 6);
}

TEST_CASE("an awkward problem that has a feasible point gets one") {
  for (std::uint64_t seed = 0; seed < seeds(1400); ++seed) {
    const Problem problem = awkward_problem(seed);
    if (!exact_hull(problem)) continue;
    const Fit fit(problem);
    const Vector point = fit.point();
    CAPTURE(seed);
    CHECK((!point.empty() && fit.set->contains(point) &&
           analysis::count_misses(problem, point) == 0));
  }
}

TEST_CASE("flat, unbounded and rank-deficient sets have a best point") {
  check_near(Fit(constant_from({0.1, 0.1, 0.3}, 0.1)).point(), {0.2}, 1e-15);
  const Matrix rows{{1, 1}, {1, 0}, {0, 1}};
  check_near(Fit(problem_from_rows(rows, {1, 0.2, 0.6}).set_noise_bound(Vector{0, 1, 1})).point(),
             {0.3, 0.7}, 1e-14);

  Problem twins = problem_from_columns({{1, 1, 1, 1}, {2, 2, 2, 2}}, {0, 0, 0, 1});
  twins.set_noise_bound(0.6);
  for (const Interval side : {Interval{}, Interval{100, infinity}}) {
    const Vector point = Fit(twins.set_prior({side, side.lower > 0 ? Interval{} : side})).point();
    REQUIRE(point.size() == 2);
    CHECK(point[0] + 2 * point[1] == Approx(0.4).epsilon(1e-9));
    CHECK(side.contains(point[0]));
  }
}

TEST_CASE("a set that offers only support and membership gets its own best point") {
  // The rows put least squares at (3, 4, 0), and allow anything.
  Problem problem = problem_from_rows(solve::identity(3), {3, 4, 0}).set_noise_bound(10);
  check_near(Fit(problem, ball({0, 0, 0}, 1)).point(), {0.6, 0.8, 0}, 1e-3);
  check_near(Fit(problem, ball({0, 0, 0}, 6)).point(), {3, 4, 0}, 1e-12);
  check_near(Fit(problem, std::make_shared<sets::BoxSet>(Box(3, {1, 3.5}))).point(), {3, 3.5, 1},
             1e-12);

  const Vector chained = Fit(problem.set_prior_set(ball({0, 0, 0}, 1))).point();
  check_near(chained, {0.6, 0.8, 0}, 1e-3);
  CHECK(solve::norm(chained) <= 1);
}

TEST_CASE("with outliers the best point fits the rows that it explains") {
  check_near(Fit(constant_from({1, 1.1, 1.5, 90, 1.2}, 0.4).set_outlier_count(2)).point(), {1.2},
             1e-12);
  // The largest errors at least squares are not the outliers here.
  check_near(
      Fit(constant_from({0, 0, 0, 0, 0, 0, 1.9, 1.9, 1.9, -1.2, -1.2}, 1).set_outlier_count(2))
          .point(),
      {0.9}, 1e-12);
}

TEST_CASE("with uncertain regressors the best point is feasible") {
  // |y − θ| ≤ 0.5·|θ| leaves −2 ≤ θ ≤ −1.8, and least squares at −1.425.
  Problem problem = constant_from({-1, -1, -1, -2.7}, 0);
  check_near(Fit(problem.set_regressor_bounds({Column::constant(0.5, 4)})).point(), {-1.8}, 1e-12);
}

TEST_CASE("held-out rows are consistent just where exact arithmetic finds a common point") {
  const bool is_uncertain = GENERATE(false, true);
  int refuted = 0;
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    Random random(seed);
    Problem all = simulate(random, 16, 2).problem.set_noise_bound(is_uncertain ? 0.06 : 0.08);
    if (is_uncertain)
      all.set_regressor_bounds({Column::constant(0.01, 16), Column::constant(0.01, 16)});
    if (!exact_hull(all.slice(0, 6))) continue;
    const bool expected = exact_hull(all).has_value();
    CAPTURE(seed, is_uncertain);
    CHECK(Fit(all.slice(0, 6)).explains(all.slice(6, 10)) == std::optional(expected));
    refuted += expected ? 0 : 1;
  }
  CHECK(refuted >= 5);
  CHECK(refuted <= 30);
}

TEST_CASE("held-out rows have their own outliers and their own energy") {
  const Fit robust(constant_from({0, 0.1, -0.1, 50}, 1).set_outlier_count(1));
  const auto with_one_outlier = [&](const Vector& outputs) {
    return robust.explains(constant_from(outputs, 1).set_outlier_count(1));
  };
  CHECK(with_one_outlier({1.5, 1.5, -70}) == std::optional(true));
  CHECK(with_one_outlier({1.5, 1.5, -1.5, -1.5}) == std::optional(false));
  CHECK(!with_one_outlier({70}).has_value());

  const Fit round(problem_from_columns({{1}}, {0}).set_energy_bound(1), ball({0}, 1));
  const auto with_energy = [&](const Vector& outputs) {
    return round.explains(constant_from(outputs, 1).set_energy_bound(1));
  };
  CHECK(with_energy({1.7, 1.7}) == std::optional(true));
  CHECK(with_energy({1.72, 1.72}) == std::optional(false));
}

TEST_CASE("held-out rows are judged against a curved set itself") {
  const Fit round(problem_from_rows(solve::identity(2), {0, 0}).set_noise_bound(0.1),
                  ball({0, 0}, 1));
  const auto corner_at = [&](double value) {
    return round.explains(
        problem_from_rows(solve::identity(2), {value + 1, value + 1}).set_noise_bound(1));
  };
  CHECK(corner_at(0.7) == std::optional(true));
  CHECK(corner_at(0.72) == std::optional(false));
}
