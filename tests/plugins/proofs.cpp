// Certified answers against exact rational arithmetic: none may miss by one bit.
#include <support/awkward.hpp>
#include <support/effort.hpp>
#include <support/exact.hpp>

#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

/// Reading decimals costs a few units in the last place, which ill conditioning magnifies.
bool allows_sharpness(std::uint64_t seed) {
  const auto kind = static_cast<Awkwardness>(seed % awkwardness_count);
  return kind != Awkwardness::nearly_collinear && kind != Awkwardness::barely_empty;
}

void check_proved(const Estimate& estimate, const Problem& problem, const std::optional<Box>& exact,
                  std::uint64_t seed) {
  if (!exact) return;
  REQUIRE(estimate.set);
  check_within(*exact, estimate.set->bounds());
  const Vector regressors = problem.regressor_row(seed % problem.row_count());
  check_within(*exact_ranges(problem, {regressors}), {estimate.set->range(regressors)});
}

void check_sharp(const Estimate& estimate, const Box& exact) {
  CHECK(estimate.tight);
  for (std::size_t j = 0; j < exact.size(); ++j) {
    // Doubles resolve no millionth of a width that is itself near their last place.
    const double allowed = std::max(1e-6 * exact[j].width(),
                                    exact[j].width() == 0 ? 1e-12 : 1e-14 * exact[j].magnitude());
    CHECK(estimate.set->bounds()[j].width() <= exact[j].width() + allowed);
  }
}

}  // namespace

TEST_CASE("polytope intervals, bands and empty verdicts are proved") {
  std::size_t empty = 0;
  for (std::uint64_t seed = 0; seed < seeds(2800); ++seed) {
    CAPTURE(seed);
    const Problem problem = awkward_problem(seed);
    const std::optional<Box> exact = exact_hull(problem);
    const Estimate estimate = by_polytope.estimate(problem);
    CHECK(estimate.certified);
    check_proved(estimate, problem, exact, seed);
    if (exact && allows_sharpness(seed)) check_sharp(estimate, *exact);
    // A conflict beyond rounding must be found.
    if (!exact && estimate.set) CHECK(exact_hull(Problem(problem).set_noise_bound(0.1 + 1e-13)));
    empty += estimate.conflict ? 1 : 0;
  }
  // A shortened search need only meet some.
  CHECK(empty > (seeds(2800) < 2800 ? 0 : 100));
}

TEST_CASE("an LP stays open when the row that bounds it came in for another LP") {
  for (const std::uint64_t seed : {11645, 13010, 59770}) {
    const Problem problem = awkward_problem(seed);
    check_near(bounds_of(by_polytope.estimate(problem)), exact_hull(problem).value(), 1e-13);
  }
}

TEST_CASE("the exact interval hull is proved") {
  std::size_t bounded = 0;
  for (std::uint64_t seed = 0; seed < seeds(700); ++seed) {
    CAPTURE(seed);
    Problem problem = awkward_problem(seed, 3);
    Random random(seed);
    std::vector<Column> bounds;
    for (const Column& column : problem.regressors()) {
      const double share = random.below(4) == 0 ? 0 : std::pow(10.0, random.uniform(-4, -0.5));
      Vector entries;
      for (std::size_t row = 0; row < column.size(); ++row)
        entries.push_back(share * std::abs(column[row]) * random.uniform(0, 1));
      bounds.emplace_back(entries);
    }
    problem.set_regressor_bounds(bounds);
    const std::optional<Box> exact = exact_hull(problem);
    const Estimate estimate = by_interval.estimate(problem);
    check_proved(estimate, problem, exact, seed);
    check_proved(by_interval.estimate(problem, method("sliding")), problem, exact, seed);
    if (!exact || !is_bounded(*exact)) continue;
    ++bounded;
    CHECK(estimate.certified);
    if (allows_sharpness(seed)) check_sharp(estimate, *exact);
  }
  CHECK(bounded > seeds(500));
}

TEST_CASE("every outer bound is proved") {
  for (std::uint64_t seed = 0; seed < seeds(420); ++seed) {
    const Problem problem = awkward_problem(seed);
    const std::optional<Box> exact = exact_hull(problem);
    for (const Method& each : outer_methods()) {
      CAPTURE(seed, each.name());
      const Estimate estimate = each(problem);
      check_proved(estimate, problem, exact, seed);
      if (estimate.set && is_bounded(estimate.set->bounds())) CHECK(estimate.certified);
    }
  }
}
