#include <numbers>
#include <paving_estimator.hpp>
#include <polytope_estimator.hpp>
#include <support/checks.hpp>

#include "curves.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

const paving::PavingEstimator by_paving;

Box attained_hull(const Estimate& estimate) {
  Box reached(estimate.set->dimension(), empty_interval);
  for (const Vector& point : estimate.extensions.at("attained").matrix()) {
    for (std::size_t j = 0; j < point.size(); ++j)
      reached[j] = hull(reached[j], {point[j], point[j]});
  }
  return reached;
}

/// The true hull lies between the attained one and the reported one, which are within 1%.
void check_hull(const Estimate& estimate, const Box& truth, double truth_error = 1e-11) {
  REQUIRE(estimate.set);
  CHECK(estimate.certified);
  const Box reached = attained_hull(estimate);
  check_within(truth, estimate.set->bounds(), truth_error);
  check_within(reached, truth, truth_error);
  for (std::size_t j = 0; j < truth.size(); ++j)
    CHECK(reached[j].width() >= 0.99 * estimate.set->bounds()[j].width());
}

Problem step_response(std::size_t count, std::uint64_t seed) {
  Random random(seed);
  Vector x(count);
  Vector y(count);
  for (std::size_t k = 0; k < count; ++k) {
    x[k] = 10 * static_cast<double>(k) / static_cast<double>(count);
    y[k] = 3 * (1 - std::exp(-std::max(x[k] - 1, 0.0) / 2)) + 0.099 * random.uniform();
  }
  return curve_problem({"a*(1 - exp(-max(x - c, 0)/b))"}, x, y, 0.1, {{}, {0.1, 100}, {0, 5}});
}

}  // namespace

TEST_CASE("paving finds hulls that are known in closed form") {
  SECTION("two readings of a decay, with no prior on its height") {
    const Problem problem = curve_problem({"a*exp(-b*x)"}, {0, 1}, {2, 1}, 0.125, {{}, {-5, 5}});
    check_hull(by_paving.estimate(problem),
               {{1.875, 2.125}, {std::log(1.875 / 1.125), std::log(2.125 / 0.875)}});
  }
  SECTION("a pole inside the prior") {
    const Problem problem = curve_problem({"1/(x - a)"}, {1}, {4}, 1, {{-10, 10}});
    check_hull(by_paving.estimate(problem), {{1 - 1 / 3.0, 0.8}});
  }
  SECTION("the set ends where the model's domain does") {
    const Problem problem = curve_problem({"sqrt(a - x)"}, {1}, {0}, 0.5, {{-10, 10}});
    check_hull(by_paving.estimate(problem), {{1, 1.25}});
  }
  SECTION("an input with an accuracy, which the model reads twice") {
    // a = y·(1 + x)/x over y ∈ [0.875, 1.125] and x ∈ [0.99, 1.01].
    const Problem problem = curve_problem({"a*x/(1 + x)"}, {1}, {1}, 0.125, {{0, 10}}, 0.01);
    check_hull(by_paving.estimate(problem), {{0.875 * 2.01 / 1.01, 1.125 * 1.99 / 0.99}});
  }
  SECTION("all of the error is in the input") {
    const Problem problem = curve_problem({"exp(a*x)"}, {2}, {std::numbers::e}, 0, {{-3, 3}}, 0.1);
    check_hull(by_paving.estimate(problem), {{1 / 2.1, 1 / 1.9}});
  }
  SECTION("two outputs") {
    const Problem problem =
        curve_problem({"a*cos(b)", "a*sin(b)"}, {0}, {2, 0}, 1, {{0, 9}, {-3, 3}});
    check_hull(by_paving.estimate(problem),
               {{1, std::sqrt(10.0)}, {-std::numbers::pi / 4, std::numbers::pi / 4}});
  }
}

TEST_CASE("paving honours constraints of any kind") {
  Problem problem = curve_problem({"a", "b"}, {0}, {1, 1}, 0.5, {{-9, 9}, {-9, 9}});
  SECTION("an inequality") {
    problem.set_constraints({constraint_of("a^2 + b^2 - 1")});
    check_hull(by_paving.estimate(problem), Box(2, {0.5, std::sqrt(0.75)}));
  }
  SECTION("an equality that no pair of doubles need meet") {
    problem.set_constraints({constraint_of("a*b - 1.7", true)});
    check_hull(by_paving.estimate(problem), Box(2, {1.7 / 1.5, 1.5}));
  }
  SECTION("one that the data contradict") {
    problem.set_constraints({constraint_of("a*b - 2.3", true)});
    CHECK(by_paving.estimate(problem).conflict);
  }
}

TEST_CASE("paving agrees with the exact polytope on linear problems") {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    Random random(seed);
    Problem problem = simulate(random, 40, 3).problem;
    problem.set_outlier_count(seed % 3);
    const Estimate exact = polytope::PolytopeEstimator().estimate(problem);
    REQUIRE(exact.tight);
    check_hull(by_paving.estimate(problem), exact.set->bounds(), 1e-9);
  }
}

TEST_CASE("paving lists separate pieces") {
  const Estimate estimate = by_paving.estimate(curve_problem({"a^2*x"}, {1}, {4}, 1, {{-5, 5}}));
  check_hull(estimate, {{-std::sqrt(5.0), std::sqrt(5.0)}});
  CHECK(estimate.details.at("piece_count").count() == 2);
  CHECK_FALSE(estimate.set->contains(Vector{0}));
  CHECK_THAT(estimate.notes.at(0), Contains("2 separate pieces"));
}

TEST_CASE("paving names the readings that must be outliers") {
  Problem problem = curve_problem({"exp(a*x)"}, {1, 1, 1, 1}, {2, 9, 2.1, 1.9}, 0.25, {{-5, 5}});
  const Estimate refuted = by_paving.estimate(problem);
  REQUIRE(refuted.conflict);
  CHECK(refuted.certified);
  CHECK(refuted.conflict->samples.size() == 2);
  CHECK(std::ranges::count(refuted.conflict->samples, 1) == 1);
  CHECK(refuted.conflict->scale == Approx((9 - 1.9) / 2 / 0.25));

  const Estimate estimate = by_paving.estimate(problem.set_outlier_count(1));
  check_hull(estimate, {{std::log(1.85), std::log(2.15)}});
  CHECK(estimate.details.at("outliers").vector() == Vector{2});
}

TEST_CASE("paving never calls an unbounded set bounded") {
  // With b past the last reading, the model is 0 whatever a is.
  const Problem problem = curve_problem({"a*max(x - b, 0)"}, {1, 2}, {0, 0}, 0.1, {{}, {0, 3}});
  const Estimate estimate = by_paving.estimate(problem);
  CHECK(estimate.set->bounds().front() == Interval{});
  CHECK_THAT(estimate.notes.at(0), Contains("No finite bound is proved for a"));
}

TEST_CASE("a rate whose prior reaches zero leaves the heights bounded just if the data bend") {
  const Vector x{0, 1, 2, 3, 4, 5};
  const auto fit = [&](const std::function<double(double)>& curve, Interval height) {
    Vector y(x.size());
    std::ranges::transform(x, y.begin(), curve);
    return by_paving.estimate(curve_problem({"a*exp(-b*x) + c"}, x, y, 0.05, {height, {0, 5}, {}}));
  };
  const auto bent = [](double at) { return 2 * std::exp(-0.7 * at) + 0.3; };
  check_hull(fit(bent, {}), attained_hull(fit(bent, {-100, 100})), 0.005);
  const Estimate straight = fit([](double at) { return 2 - 0.3 * at; }, {});
  CHECK(straight.set->bounds().front().upper == infinity);
  CHECK(straight.set->contains(Vector{3e5, 1e-6, 2 - 3e5}));
}

TEST_CASE("paving asks for the priors that it needs, and no others") {
  const Problem problem = curve_problem({"a*exp(-b*x) + c"}, {1}, {1}, 0.1, Box(3));
  const std::string error = error_of([&] { by_paving.estimate(problem); });
  CHECK_THAT(error, Contains("b enters nonlinearly") && Contains("--prior b=LOW:HIGH") &&
                        !Contains("--prior a"));
  CHECK_THAT(error_of([&] { polytope::PolytopeEstimator().estimate(problem); }),
             Contains("not linear in its parameters"));
}

TEST_CASE("a spent budget leaves a valid set, and says so") {
  const Problem problem = step_response(200, 1);
  const Estimate hasty = by_paving.estimate(problem, Value().set("budget", 0.001));
  check_within(attained_hull(by_paving.estimate(problem)), hasty.set->bounds());
  CHECK(hasty.certified);
  CHECK_FALSE(hasty.notes.empty());
}

TEST_CASE("on a long record every attained point meets every row, with any thread count") {
  const Problem problem = step_response(20'000, 2);
  const Estimate estimate = by_paving.estimate(problem, Value(), Context(1));
  const Estimate threaded = by_paving.estimate(problem, Value(), Context(3));
  CHECK(estimate.set->bounds() == threaded.set->bounds());
  CHECK(estimate.extensions == threaded.extensions);
  check_hull(estimate, attained_hull(estimate));
  CHECK(estimate.set->contains(Vector{3, 2, 1}));
  const Column& x = problem.nonlinear()->inputs.front().values;
  for (const Vector& point : estimate.extensions.at("attained").matrix()) {
    long double worst = 0;
    for (std::size_t k = 0; k < x.size(); ++k) {
      const long double since = std::max(0.0L, static_cast<long double>(x[k]) - point[2]);
      worst = std::max(
          worst, std::abs(point[0] * (1 - std::exp(-since / point[1])) - problem.outputs()[k]));
    }
    CHECK(worst <= 0.1);
  }
}
