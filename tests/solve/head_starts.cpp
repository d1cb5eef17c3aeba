// Shortlists, walks and sifting only save time, so each must leave the answer as it is.
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/fitted_polytope.hpp>
#include <hullfit/solve/internal/dual_simplex.hpp>
#include <hullfit/solve/internal/edge_walk.hpp>
#include <hullfit/solve/internal/shortlist.hpp>
#include <support/checks.hpp>
#include <support/simulation.hpp>

using namespace hullfit;
using namespace hullfit::testing;

namespace {

enum class Kind : std::uint8_t {
  plain,
  gaussian_errors,
  correlated,
  heavy_tailed,
  uneven_bounds,
  signs
};

/// Its bound is `looseness` times the largest error.
Problem record(Kind kind, std::size_t rows, std::size_t n, double looseness) {
  Random random(rows + n);
  Matrix columns(n);
  Vector outputs(rows);
  Vector bounds(rows);
  for (std::size_t row = 0; row < rows; ++row) {
    bounds[row] = kind == Kind::uneven_bounds ? std::exp(random.uniform(-3, 3)) : 1;
    outputs[row] = kind == Kind::gaussian_errors ? random.gaussian() : random.uniform();
  }
  const double largest =
      std::abs(std::ranges::max(outputs, {}, [](double error) { return std::abs(error); }));
  for (std::size_t row = 0; row < rows; ++row) outputs[row] *= bounds[row];
  for (std::size_t j = 0; j < n; ++j) {
    columns[j] = random.gaussians(rows);
    for (std::size_t row = 0; row < rows; ++row) {
      double& x = columns[j][row];
      if (kind == Kind::correlated && j > 0) x = 0.01 * x + columns[j - 1][row];
      if (kind == Kind::heavy_tailed) x *= x * x;
      if (kind == Kind::signs) x = x > 0 ? 1 : -1;
    }
    solve::add_scaled(outputs, random.gaussian(), columns[j]);
  }
  return problem_from_columns(std::move(columns), std::move(outputs))
      .set_noise_bound(solve::scaled(bounds, largest * looseness));
}

double share_of_bound(const Problem& problem, VectorView point) {
  const solve::Strips strips = solve::Strips::of(problem);
  double share = 0;
  for (std::size_t row = 0; row < strips.size(); ++row)
    share = std::max(share, std::abs(strips.residual(row, point)) / strips.bound[row]);
  return share;
}

/// In the parameters, and last the share of its bound that every row may use.
solve::LinearProgram program_of(const Problem& problem, const std::vector<std::size_t>& rows) {
  solve::LinearProgram program(problem.parameter_count() + 1);
  for (const std::size_t row : rows) {
    for (const double sign : {1.0, -1.0}) {
      Vector normal = solve::scaled(problem.regressor_row(row), sign);
      normal.push_back(-(*problem.noise_bound())[row]);
      program.add_row(normal, sign * problem.outputs()[row]);
    }
  }
  return program;
}

/// GLPK's optimum over a few rows is an outer bound, and a point that fits all rows an inner one.
void check_optimal(const Problem& problem) {
  const std::size_t n = problem.parameter_count();
  const auto [polytope, minimax] = solve::fit_polytope(problem);
  const solve::Hull& hull = polytope->hull();
  REQUIRE((hull.certified && hull.exact && hull.points.size() == 2 * n));
  solve::LinearProgram deciding = program_of(problem, hull.rows);
  deciding.add_row(solve::unit_vector(n + 1, n), 1);
  for (std::size_t side = 0; side < 2 * n; ++side) {
    const std::size_t j = side / 2;
    const double sign = side % 2 == 0 ? 1 : -1;
    const double end = side % 2 == 0 ? hull.bounds[j].upper : hull.bounds[j].lower;
    CHECK(share_of_bound(problem, hull.points[side]) < 1 + 1e-10);
    CHECK(hull.points[side][j] == Approx(end).epsilon(0).margin(1e-9));
    if (j % 8 != 0) continue;
    CHECK(sign * deciding.maximize_by_glpk(solve::unit_vector(n + 1, j, sign)).value ==
          Approx(end).epsilon(0).margin(1e-6));
  }
  CHECK(share_of_bound(problem, minimax.point) == Approx(minimax.scale).epsilon(1e-10));
  CHECK(-program_of(problem, minimax.samples)
             .maximize_by_glpk(solve::unit_vector(n + 1, n, -1))
             .value == Approx(minimax.scale).epsilon(1e-6));
  CHECK(solve::make_polytope(problem, Context(3))->hull().bounds == hull.bounds);
}

/// Random rows at distances from 1 to 2.
solve::LinearProgram rounded_solid(Random& random, std::size_t rows, std::size_t n) {
  solve::LinearProgram program(n);
  while (program.row_count() < rows) {
    const Vector normal = random.gaussians(n);
    program.add_row(normal, random.uniform(1, 2) * solve::norm(normal));
  }
  return program;
}

}  // namespace

TEST_CASE("a long record's intervals and minimax fit are optimal at any slack", "[kernels]") {
  const Kind kind = GENERATE(Kind::plain, Kind::gaussian_errors, Kind::correlated,
                             Kind::heavy_tailed, Kind::uneven_bounds);
  const double looseness = GENERATE(1.001, 1.1, 3.0);
  const auto n = GENERATE(as<std::size_t>(), 4, 13);
  CAPTURE(kind, looseness, n);
  check_optimal(record(kind, 12'001, n, looseness));
}

TEST_CASE("intervals for many parameters are optimal", "[kernels]") {
  const Kind kind = GENERATE(Kind::plain, Kind::correlated, Kind::signs);
  const double looseness = GENERATE(1.01, 3.0);
  const auto rows = GENERATE(as<std::size_t>(), 60, 500, 16'000);
  CAPTURE(kind, looseness, rows);
  check_optimal(record(kind, rows, 17, looseness));
}

TEST_CASE("a point that a shortlist covers breaks no row outside it", "[kernels]") {
  const Kind kind = GENERATE(Kind::correlated, Kind::heavy_tailed, Kind::uneven_bounds);
  const auto n = GENERATE(as<std::size_t>(), 1, 2, 5, 14);
  const bool has_level = GENERATE(false, true);
  CAPTURE(kind, n, has_level);
  const Problem problem = record(kind, 30'001, n, 1.02);
  solve::Strips strips = solve::Strips::of(problem);
  const solve::Frame frame = solve::whitening_frame(strips, problem.regressor_rounding(), {});
  Random random(3);
  const auto moved = [&](solve::Probe probe, double distance) {
    const Vector step = random.gaussians(n);
    for (std::size_t k = 0; k < n; ++k)
      solve::add_scaled(probe.parameters, step[k] * distance / solve::norm(step), frame.axes[k]);
    return probe;
  };
  std::vector<solve::Probe> centres{
      {solve::minimax_fit(problem).point, Vector(has_level ? 1 : 0, 1)}};
  if (has_level)
    strips = {
        strips.regressors, strips.outputs, Column::constant(0, strips.size()), {strips.bound}};
  while (centres.size() < 6) centres.push_back(moved(centres.front(), 1e-3));
  const auto list =
      solve::Shortlist::around(strips, frame, centres, solve::Shortlist::Use::once, {});
  REQUIRE(list);
  const solve::NearRows& longest = list->tiers().back();
  CHECK(10 * longest.rows.size() < strips.size());

  std::size_t covered = 0;
  std::size_t broken = 0;
  for (std::size_t trial = 0; trial < 200; ++trial) {
    solve::Probe probe =
        moved(centres[trial % centres.size()], random.uniform(0, 2) * longest.radius);
    for (double& level : probe.levels) level += random.uniform(-0.005, 0.02);
    const solve::NearRows* tier = list->tier_for(probe);
    if (tier == nullptr) continue;
    const std::vector<std::size_t> rows = solve::broken_rows(strips, probe, 0, {});
    CHECK(std::ranges::includes(tier->rows, rows));
    ++covered;
    broken += rows.size();
  }
  CHECK((covered > 50 && covered < 200 && broken > 0));
}

TEST_CASE("walks end at the optimal bases", "[kernels]") {
  const auto n = GENERATE(as<std::size_t>(), 3, 16, 21);
  Random random(n);
  const solve::LinearProgram program = rounded_solid(random, 15 * n, n);
  Matrix objectives(45);
  for (Vector& objective : objectives) objective = random.gaussians(n);
  const std::vector<solve::Basis> bases = solve::walk_to_optima(
      program, program.maximize(random.gaussians(n)), Vector(n), objectives, Context(2));
  for (std::size_t i = 0; i < objectives.size(); ++i) {
    const auto finished = solve::DualSimplex(program, objectives[i]).run(bases[i], -infinity);
    REQUIRE(finished);
    CHECK(finished->pivots <= 2);
    CHECK(finished->value == Approx(program.maximize_by_glpk(objectives[i]).value).epsilon(1e-7));
  }
}

TEST_CASE("a program with so many rows that they are sifted agrees with GLPK", "[kernels]") {
  const auto n = GENERATE(as<std::size_t>(), 1, 2, 7);
  Random random(n);
  solve::LinearProgram program =
      rounded_solid(random, solve::DualSimplex::least_sifted(n) + 203, n);
  for (int trial = 0; trial < 10; ++trial) {
    const Vector objective = random.gaussians(n);
    const solve::LpSolution solution = program.maximize(objective);
    CHECK(solution.value == Approx(program.maximize_by_glpk(objective).value).epsilon(1e-7));
    program.switch_row(solution.rows.front(), false);
  }
  program.add_row(solve::unit_vector(n, 0), -10);
  CHECK(program.maximize(Vector(n, 1)).status == solve::LpStatus::infeasible);
}

TEST_CASE("sufficient facets give the same set as the fewest") {
  const auto [rows, n, looseness] = GENERATE(
      table<std::size_t, std::size_t, double>({{20'000, 7, 1.05}, {1'500, 7, 3}, {400, 24, 1.01}}));
  CAPTURE(rows, n);
  const Problem problem = record(Kind::correlated, rows, n, looseness);
  const auto polytope = solve::make_polytope(problem);
  const solve::Facets enough = polytope->sufficient_facets();
  REQUIRE((enough.complete && !enough.irredundant));
  const solve::Facets& fewest = polytope->facets();
  REQUIRE((fewest.complete && fewest.irredundant));
  CHECK(std::ranges::includes(enough.rows, fewest.rows));

  const auto reopened = solve::make_polytope(enough.halfspaces, Box(n), polytope->frame());
  check_near(reopened->hull().bounds, polytope->hull().bounds, 1e-9);
  CHECK(reopened->facets().halfspaces.size() == fewest.halfspaces.size());
  // A ray from inside must leave the facets just where it first breaks a row.
  const Vector inside = solve::minimax_fit(problem).point;
  Random random(4);
  for (int ray = 0; ray < 100; ++ray) {
    Vector direction(n);
    for (const Vector& axis : polytope->frame().axes)
      solve::add_scaled(direction, random.gaussian(), axis);
    for (const solve::Facets* facets : {&enough, &reopened->facets()}) {
      double reach = infinity;
      for (const Halfspace& side : facets->halfspaces) {
        const double rate = solve::dot(side.normal, direction);
        if (rate > 0)
          reach = std::min(reach, (side.offset - solve::dot(side.normal, inside)) / rate);
      }
      Vector exit = inside;
      solve::add_scaled(exit, reach, direction);
      CHECK(share_of_bound(problem, exit) == Approx(1).epsilon(1e-9));
    }
  }
}
