#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/consistency.hpp>
#include <hullfit/solve/region.hpp>
#include <support/checks.hpp>
#include <support/exact.hpp>
#include <support/simulation.hpp>

using namespace hullfit;
using namespace hullfit::testing;

namespace {

/// The rows that decide a hull bound it from outside; they give it exactly if their own extreme
/// points satisfy all other rows.
void check_against_deciding_rows(const Problem& problem, const solve::Hull& hull) {
  REQUIRE((hull.certified && hull.exact));
  const Box exact = exact_hull(problem.select(hull.rows)).value();
  check_within(exact, hull.bounds);
  check_near(hull.bounds, exact, 1e-11);
  const solve::Strips strips = solve::Strips::of(problem);
  for (const Vector& point : hull.points) {
    double excess = -infinity;
    for (std::size_t row = 0; row < strips.size(); ++row)
      excess = std::max(excess, std::abs(strips.residual(row, point)) - strips.bound[row]);
    CHECK(excess < 1e-11);
  }
}

std::vector<std::size_t> all_but(std::size_t count, const std::vector<std::size_t>& left_out) {
  std::vector<std::size_t> kept;
  for (std::size_t i = 0; i < count; ++i) {
    if (std::count(left_out.begin(), left_out.end(), i) == 0) kept.push_back(i);
  }
  return kept;
}

}  // namespace

TEST_CASE("screening a long record drops no row that matters, on any number of threads",
          "[kernels]") {
  const auto rows = GENERATE(as<std::size_t>(), 5'003, 210'001);
  const double looseness = GENERATE(1.0, 3.0);
  Random random(rows);
  Problem problem = simulate(random, rows, 3).problem;
  problem.set_noise_bound(0.1 * looseness);
  const solve::Hull hull = solve::make_polytope(problem)->hull();
  check_against_deciding_rows(problem, hull);
  CHECK(solve::make_polytope(problem, Context(3))->hull().bounds == hull.bounds);
}

TEST_CASE("one contradicting row is found wherever it lies in a long record", "[kernels]") {
  Random random(1);
  const Problem clean = simulate(random, 20'001, 3).problem;
  for (const std::size_t spoilt : {0, 127, 128, 9'999, 20'000}) {
    Vector outputs(clean.outputs().data(), clean.outputs().data() + clean.row_count());
    outputs[spoilt] += 0.25;
    const Problem problem =
        Problem(clean.parameter_names(), clean.regressors(), outputs).set_noise_bound(0.1);
    CHECK(solve::make_polytope(problem)->is_empty());
    CHECK_THAT(solve::find_conflict(problem).samples, Catch::VectorContains(spoilt));
  }
}

TEST_CASE("many support queries stay exact once known corners answer them", "[kernels]") {
  Random random(2);
  const Problem problem = simulate(random, 50, 3).problem;
  const auto polytope = solve::make_polytope(problem);
  for (int query = 0; query < 900; ++query) {
    const Vector direction = random.gaussians(3);
    const double support = polytope->support(direction);
    if (query % 10 != 0) continue;
    const double exact = exact_ranges(problem, {direction})->front().upper;
    CHECK(Interval{exact, exact + 1e-12}.contains(support));
  }
}

TEST_CASE("a conflict cannot spare a row, and its scale is the least that fits") {
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    Problem problem = simulate(random, 30, 1 + seed % 3).problem;
    problem.set_noise_bound(0.04);
    const bool uncertain = seed % 2 == 0;
    const auto scaled = [&](double factor) {
      return Problem(problem)
          .set_noise_bound(0.04 * factor)
          .set_regressor_bounds(
              {problem.parameter_count(), Column::constant(uncertain ? 0.002 * factor : 0, 30)});
    };
    const Conflict conflict = solve::find_conflict(scaled(1));
    const Problem group = scaled(1).select(conflict.samples);
    CHECK_FALSE(exact_hull(group));
    for (std::size_t spared = 0; spared < group.sample_count(); ++spared)
      CHECK(exact_hull(group.select(all_but(group.sample_count(), {spared}))));
    CHECK(exact_hull(scaled(conflict.scale * (1 + 1e-7))));
    CHECK_FALSE(exact_hull(scaled(conflict.scale * (1 - 1e-7))));
  }
}

TEST_CASE("with outliers, the hull is that of every choice of rows to leave out") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const std::size_t n = 1 + seed % 3;
    const std::size_t outliers = 1 + seed % 2;
    const Problem clean = simulate(random, 9, n).problem;
    Vector outputs(clean.outputs().data(), clean.outputs().data() + 9);
    for (std::size_t spoilt = random.below(4); spoilt > 0; --spoilt)
      outputs[random.below(9)] += random.gaussian();
    const Problem problem =
        Problem(clean.parameter_names(), clean.regressors(), outputs).set_noise_bound(0.1);
    Box expected(n, empty_interval);
    solve::for_each_combination(9, outliers, [&](const std::vector<std::size_t>& left_out) {
      if (const auto box = exact_hull(problem.select(all_but(9, left_out))))
        expected = hull(expected, *box);
    });
    const Problem tolerant = Problem(problem).set_outlier_count(outliers);
    const solve::Hull found = solve::make_union(tolerant)->hull();
    REQUIRE(is_empty(found.bounds) == is_empty(expected));
    if (is_empty(expected)) continue;
    CHECK((found.exact && found.certified));
    check_within(expected, found.bounds);
    check_near(found.bounds, expected, 1e-9);
    check_within(expected, solve::make_union(tolerant, 1)->hull().bounds);
  }
}

TEST_CASE("vertices and volume match known solids, far from the origin too") {
  const double offset = GENERATE(0.0, 1e6);
  const auto n = GENERATE(as<std::size_t>(), 1, 2, 3, 4, 6);
  // The cross-polytope Σ|θⱼ − offset| ≤ 1 has 2n vertices and volume 2ⁿ/n!.
  Matrix rows;
  Vector outputs;
  for (std::size_t signs = 0; signs < std::size_t{1} << n; ++signs) {
    Vector& row = rows.emplace_back();
    for (std::size_t j = 0; j < n; ++j) row.push_back((signs >> j & 1) != 0 ? 1 : -1);
    outputs.push_back(solve::dot(row, Vector(n, offset)));
  }
  CAPTURE(n, offset);
  const auto polytope = solve::make_polytope(problem_from_rows(rows, outputs).set_noise_bound(1.0));
  CHECK(polytope->facets().halfspaces.size() == (std::size_t{1} << n));
  CHECK(polytope->geometry().value().vertices.size() == 2 * n);
  CHECK(polytope->geometry()->volume ==
        Approx(std::pow(2.0, n) / std::tgamma(n + 1)).epsilon(1e-6));
}
