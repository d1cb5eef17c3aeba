#include <criterion.hpp>
#include <hullfit/sets/zonotope_set.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/dense.hpp>
#include <support/awkward.hpp>

#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

const Problem ploix = problem_from_rows({{1.1, 0.1}, {0.2, 1.2}, {1.3, 0.8}}, {1.5, 0.8, 2.4});
const Matrix ragot_directions{{-0.3, 0.1, -0.3}, {-0.2, 0.5, 0.1}};
const Vector ragot_regressors{-1.5, 0.5, -1, 3};
/// The columns of [X·M, Z] in section 5.1.
const Matrix ragot_generators{{0.35, -0.3}, {0.1, 1.4}, {0.5, 0.6}, {1, 0}, {0, 1}};

/// Section 5.1, with one sample for each corner of the noise.
Problem ragot_corners() {
  const Vector sizes{1, 1.5, 2, 1, 1};
  Matrix rows;
  Vector outputs;
  for (std::size_t corner = 0; corner < 32; ++corner) {
    Vector output{-5, 10};
    for (std::size_t j = 0; j < 5; ++j)
      solve::add_scaled(output, (corner >> j & 1) != 0 ? sizes[j] : -sizes[j], ragot_generators[j]);
    rows.insert(rows.end(), {{-1.5, 0.5}, {-1, 3}});
    outputs.insert(outputs.end(), output.begin(), output.end());
  }
  return problem_from_rows(rows, outputs, 2);
}

/// AᵀA with A = Γ⁻¹|ΓT|, for the Γ with these two rows.
Matrix pseudo_vertex_form(const Vector& first, const Vector& second) {
  Vector inverse = solve::flatten({first, second});
  solve::invert(inverse, 2);
  Matrix form(5, Vector(5));
  for (std::size_t k = 0; k < 2; ++k) {
    Vector row = solve::scaled(zonotope::facet_reach(first, ragot_generators), inverse[2 * k]);
    solve::add_scaled(row, inverse[2 * k + 1], zonotope::facet_reach(second, ragot_generators));
    for (std::size_t i = 0; i < 5; ++i) solve::add_scaled(form[i], row[i], row);
  }
  return form;
}

Value ragot_options() { return Value().set("directions", ragot_directions); }

}  // namespace

TEST_CASE("Ploix, Adrot and Ragot's section 6") {
  const Value scaled = Value().set("shape", "scaled");
  const Estimate first = by_parallelotope.estimate(ploix, scaled);
  check_near(first.center, {1.40, 0.523}, 5e-4);
  check_near(first.details.at("lambda").vector(), {0.0769}, 5e-5);
  const Estimate second = by_parallelotope.estimate(ploix);
  check_near(second.center, {1.447, 0.446}, 5e-4);
  check_near(second.details.at("lambda").vector(), {0.124, 0}, 5e-4);
  check_near(by_parallelotope.estimate(ploix, Value(scaled).set("center", "least-squares")).center,
             {1.45, 0.49}, 5e-3);
  check_near(by_parallelotope.estimate(ploix, Value(scaled).set("center", "minimax")).center,
             {1.43, 0.53}, 5e-3);
}

TEST_CASE("the sweep's λ falls to zero as δ grows, and comes with the maps") {
  const Estimate estimate =
      by_parallelotope.estimate(ploix, Value::Map{{"shape", "scaled"}, {"sweep", 9}});
  const std::vector<Point2>& curve = estimate.plots.at(0).series.at(0).points;
  REQUIRE(curve.size() == 9);
  CHECK(curve.front().y == Approx(1.0 / 13));
  CHECK(curve.back().y == Approx(0).margin(1e-12));
  CHECK(std::is_sorted(curve.rbegin(), curve.rend(), [](Point2 a, Point2 b) { return a.y < b.y; }));
  // At δ = 0, every corner of Θ⁺ lies on or above every row, and of Θ⁻ on or below.
  for (const auto& [key, sign] : {std::pair("plus", 1), std::pair("minus", -1)}) {
    const Matrix corners = estimate.details.at("maps").list().at(0).at(key).matrix();
    CHECK(corners.size() >= 3);
    for (const Vector& corner : corners) {
      for (std::size_t row = 0; row < 3; ++row)
        CHECK(sign * (solve::dot(ploix.regressor_row(row), corner) - ploix.outputs()[row]) >
              -1e-12);
    }
  }
}

TEST_CASE("δ is preferred to an intercept's λ, and the least-absolute centre is a median") {
  const Problem levels = problem_from_rows({{1}, {1}, {1}}, {1, 2, 7});
  const Estimate estimate = by_parallelotope.estimate(levels);
  CHECK(estimate.details.at("lambda").vector() == Vector{0});
  CHECK(estimate.details.at("delta").number() == Approx(3));
  CHECK(by_parallelotope.estimate(levels, Value().set("center", "least-absolute")).center[0] ==
        Approx(2));
  CHECK(
      by_parallelotope.estimate(Problem(levels).set_noise_bound(1.0), Value().set("delta", "noise"))
          .details.at("lambda")
          .vector()[0] == Approx(2));
}

TEST_CASE("Ragot's matrix Q₁") {
  const Matrix published{{0.213, 0.385, 0.528, 0.794, 0.300},
                         {0.385, 1.970, 1.838, 2.173, 1.400},
                         {0.528, 1.838, 1.922, 2.482, 1.338},
                         {0.794, 2.173, 2.482, 3.392, 1.615},
                         {0.300, 1.400, 1.338, 1.615, 1.000}};
  const Matrix normals{{0.30, 0.35}, {-1.40, 0.10}};
  const Matrix first = pseudo_vertex_form(normals[0], normals[1]);
  // The criterion is the mean over the normals' signs; turning both changes nothing.
  const Matrix second = pseudo_vertex_form(normals[0], solve::scaled(normals[1], -1));
  const Matrix criterion = zonotope::vertex_criterion(normals, ragot_generators, 0);
  for (std::size_t i = 0; i < 5; ++i) {
    check_near(first[i], published[i], 6e-4);
    Vector mean = solve::scaled(first[i], 0.5);
    solve::add_scaled(mean, 0.5, second[i]);
    check_near(criterion[i], mean, 1e-12);
  }
}

TEST_CASE("Ragot's equation 16") {
  // X = [1 2; 0 1] and M = [1 −1; 2 0] give X·M = [5 −1; 2 0].
  const Matrix generators{{5, 2}, {-1, 0}, {1, 0}, {0, 1}};
  const Matrix normals = sets::facet_normals(generators, 2);
  REQUIRE(normals.size() == 3);
  for (const Matrix& row : std::vector<Matrix>{
           {{1, 0}, {5, 1, 1, 0}}, {{0, 1}, {2, 0, 0, 1}}, {{2, -5}, {0, 2, 2, 5}}}) {
    const double length = solve::norm(row[0]);
    const auto found = std::find_if(normals.begin(), normals.end(), [&](const Vector& each) {
      return std::abs(solve::dot(each, row[0])) > length - 1e-12;
    });
    REQUIRE(found != normals.end());
    check_near(solve::scaled(zonotope::facet_reach(*found, generators), length), row[1], 1e-12);
  }
}

TEST_CASE("noise on the cube's corners gives back Ragot's true values") {
  const Estimate estimate = by_zonotope.estimate(
      ragot_corners(), ragot_options().set("criterion", GENERATE("vertices", "width")));
  check_near(estimate.center, {5, 5}, 1e-6);
  check_near(estimate.details.at("lambda").vector(), {1, 1.5, 2}, 1e-5);
  check_near(estimate.details.at("delta").vector(), {1, 1}, 1e-5);
}

TEST_CASE("a corner of the outputs' box is rejected with coupling and accepted without") {
  const Estimate coupled = by_zonotope.estimate(ragot_corners(), ragot_options());
  const Estimate uncoupled =
      by_zonotope.estimate(ragot_corners(), ragot_options().set("coupling", false));
  const std::vector<Interval> bands = coupled.set->predict({ragot_regressors});
  const Vector corner{bands[0].lower + 0.01, bands[1].upper - 0.01};
  CHECK_FALSE(coupled.set->explains({ragot_regressors, corner}));
  CHECK(uncoupled.set->explains({ragot_regressors, corner}));
}

TEST_CASE("limits on λ and δ hold, and impossible ones give a conflict") {
  const Estimate limited = by_zonotope.estimate(
      ragot_corners(), ragot_options().set("lambda_max", 1).set("delta_min", Vector{3, 0}));
  for (const double size : limited.details.at("lambda").vector()) CHECK(size <= 1);
  CHECK(limited.details.at("delta").vector()[0] >= 3);
  CHECK(count_outside(*limited.set, ragot_corners()) == 0);
  CHECK(by_zonotope
            .estimate(ragot_corners(), ragot_options().set("lambda_max", 0.1).set("delta_max", 0.1))
            .conflict);
}

TEST_CASE("after any fit no training row is outside, and the answer repeats") {
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const std::size_t n = 1 + random.below(3);
    const std::size_t m = 1 + random.below(3);
    const Problem plain = testing::simulate_varying(random, 1 + random.below(40), m,
                                                    {random.gaussians(n), random.gaussians(n)})
                              .problem;
    // Whole regressors give zero and parallel generators.
    Matrix columns;
    for (const Column& column : plain.regressors()) {
      const double unit = seed % 3 == 0 ? std::pow(10.0, random.uniform(-6, 6)) : 1;
      for (double& entry : columns.emplace_back(column.data(), column.data() + column.size()))
        entry = unit * (seed % 2 == 0 ? entry : std::round(entry));
    }
    Vector outputs(plain.outputs().data(), plain.outputs().data() + plain.row_count());
    for (double& output : outputs) output *= std::pow(10.0, static_cast<double>(seed % 7) * 2 - 6);
    const Problem problem = problem_from_columns(columns, outputs, m);
    Value options = Value().set("directions", n + random.below(3));
    if (m == 1)
      CHECK(count_outside(*by_parallelotope.estimate(problem, options).set, problem) == 0);
    options.set("criterion", seed % 5 == 0 ? "width" : "vertices").set("coupling", seed % 11 != 0);
    const Estimate estimate = by_zonotope.estimate(problem, options);
    CHECK(count_outside(*by_zonotope.load_set(estimate.set->save()), problem) == 0);
    CHECK(by_zonotope.estimate(problem, options, Context(2)).details == estimate.details);
  }
}

TEST_CASE("awkward data and a prior far from them still give a set that explains every row") {
  for (std::uint64_t seed = 0; seed < 420; ++seed) {
    CAPTURE(seed);
    Problem problem = awkward_problem(seed);
    Box prior(problem.parameter_count());
    if (seed % 2 == 0) prior.front() = {-0.7, 0.3};
    problem.set_prior(prior);
    for (const Estimate& estimate :
         {by_parallelotope.estimate(problem), by_zonotope.estimate(problem)}) {
      check_within(bounds_of(estimate), prior);
      CHECK(count_outside(*estimate.set, problem) == 0);
    }
  }
}

TEST_CASE("what is out of reach is refused with a way out") {
  Random random(1);
  const Problem wide = simulate_varying(random, 1000, 8, {{1, 0}, {0, 1}}).problem;
  CHECK_THAT(error_of([&] { by_zonotope.estimate(wide); }),
             Contains("criterion: width") && Contains("coupling: false"));
  CHECK_THAT(error_of([&] { by_parallelotope.estimate(wide); }), Contains("several outputs"));
}
