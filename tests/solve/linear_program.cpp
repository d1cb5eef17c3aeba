#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/linear_program.hpp>
#include <map>
#include <support/checks.hpp>
#include <support/simulation.hpp>

using namespace hullfit;
using namespace hullfit::testing;

TEST_CASE("the dense simplex agrees with GLPK, ties and all", "[kernels]") {
  std::map<solve::LpStatus, int> seen;
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const std::size_t n = 1 + random.below(7);
    const auto draw = [&] {
      Vector entries = random.gaussians(n);
      for (double& entry : entries) entry = seed % 2 == 0 ? entry : std::round(entry);
      return entries;
    };
    solve::LinearProgram program(n);
    for (std::size_t rows = 1 + random.below(8 * n); rows > 0; --rows)
      program.add_row(draw(), std::round(random.uniform(-1, 6)));
    const Vector objective = draw();
    const solve::LpSolution ours = program.maximize(objective);
    const solve::LpSolution theirs = program.maximize_by_glpk(objective);
    REQUIRE(ours.status == theirs.status);
    ++seen[ours.status];
    if (ours.status != solve::LpStatus::optimal) continue;
    CHECK(ours.value == Approx(theirs.value).margin(1e-7));
    Vector combined(n);
    for (std::size_t i = 0; i < ours.rows.size(); ++i)
      solve::add_scaled(combined, ours.multipliers[i], program.row(ours.rows[i]).normal);
    check_near(combined, objective, 1e-9);
  }
  for (const auto status :
       {solve::LpStatus::optimal, solve::LpStatus::unbounded, solve::LpStatus::infeasible})
    CHECK(seen[status] > 30);
}

TEST_CASE("numbers that would abort a solver are refused") {
  solve::LinearProgram program(1);
  CHECK_THROWS_AS(program.add_row(Vector{std::nan("")}, 1), std::invalid_argument);
  CHECK_THROWS_AS(program.maximize(Vector{infinity}), std::invalid_argument);
  CHECK(program.maximize_by_glpk(Vector{1}).status == solve::LpStatus::unbounded);
}
