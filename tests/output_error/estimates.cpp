#include <hullfit/search/output_error_predictor.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/linear_program.hpp>
#include <output_error_estimator.hpp>
#include <support/checks.hpp>
#include <support/plant.hpp>

using namespace hullfit;
using namespace hullfit::testing;

namespace {

const output_error::OutputErrorEstimator by_output_error;

const Plant resonant{{-1.5, 0.7}, {{1, 0.5}}};

Estimate fit(const Problem& problem, double tolerance = 0.05) {
  Estimate estimate = by_output_error.estimate(problem, Value().set("tolerance", tolerance));
  REQUIRE(estimate.set);
  CHECK(estimate.certified);
  return estimate;
}

Matrix attained(const Estimate& estimate) { return estimate.extensions.at("attained").matrix(); }

Box hull_of(const Matrix& points) {
  Box box(points.front().size(), empty_interval);
  for (const Vector& point : points) {
    for (std::size_t j = 0; j < box.size(); ++j) box[j] = hull(box[j], {point[j], point[j]});
  }
  return box;
}

/// For a fixed f, the output of a plain forward simulation is linear in the other parameters and in
/// its values before each run. Those are the variables, and each reading is a strip.
solve::LinearProgram strips_at(const Problem& problem, VectorView f, double widening = 1) {
  const auto starts_run = [&](std::size_t k) {
    return k == 0 || problem.data_row(k) != problem.data_row(k - 1) + 1;
  };
  std::size_t next = problem.parameter_count() - f.size();
  std::size_t count = next;
  for (std::size_t k = 0; k < problem.sample_count(); ++k) count += starts_run(k) ? f.size() : 0;
  solve::LinearProgram program(count);
  Matrix outputs;
  const auto add = [&](const Vector& output, double reading, double bound) {
    program.add_row(output, reading + widening * bound);
    program.add_row(solve::scaled(output, -1), widening * bound - reading);
    outputs.push_back(output);
  };
  for (std::size_t k = 0; k < problem.sample_count(); ++k) {
    for (std::size_t i = f.size(); starts_run(k) && i-- > 0;) {
      add(solve::unit_vector(count, next++), -problem.regressors()[i][k],
          problem.output_error()->past_bounds[i][k]);
    }
    Vector output(count);
    solve::add_scaled(output, 1, VectorView(problem.regressor_row(k)).subspan(f.size()));
    for (std::size_t i = 0; i < f.size(); ++i)
      solve::add_scaled(output, -f[i], outputs[outputs.size() - 1 - i]);
    add(output, problem.outputs()[k], (*problem.noise_bound())[k]);
  }
  return program;
}

/// The feasible points with this f that are farthest along each other parameter.
Matrix extremes_at(const Problem& problem, const Vector& f) {
  const solve::LinearProgram program = strips_at(problem, f);
  const std::size_t others = problem.parameter_count() - f.size();
  Matrix points;
  for (std::size_t side = 0; side < 2 * others; ++side) {
    const solve::LpSolution found = program.maximize(
        solve::unit_vector(program.variable_count(), side / 2, side % 2 == 0 ? 1 : -1));
    if (found.status != solve::LpStatus::optimal) return {};
    Vector& point = points.emplace_back(f);
    point.insert(point.end(), found.point.begin(),
                 found.point.begin() + std::ssize(problem.parameter_names()) - std::ssize(f));
  }
  return points;
}

/// By GLPK, with bounds that are wider by a millionth.
bool is_feasible(const Problem& problem, const Vector& point) {
  const std::size_t order = problem.output_error()->order();
  solve::LinearProgram program = strips_at(problem, VectorView(point).first(order), 1 + 1e-6);
  for (std::size_t j = order; j < point.size(); ++j) {
    for (const double sign : {1.0, -1.0})
      program.add_row(solve::unit_vector(program.variable_count(), j - order, sign),
                      sign * point[j]);
  }
  return program.maximize_by_glpk(solve::unit_vector(program.variable_count(), 0)).status ==
         solve::LpStatus::optimal;
}

/// Over a grid of f that reaches a quarter of the box's width past it.
Matrix grid_points(const Problem& problem, const Box& box, std::size_t steps) {
  const std::size_t order = problem.output_error()->order();
  Matrix points;
  for (std::size_t index = 0; index < (order == 1 ? steps : steps * steps); ++index) {
    Vector f;
    for (std::size_t j = 0, rest = index; j < order; ++j, rest /= steps) {
      const double share = static_cast<double>(rest % steps) / static_cast<double>(steps - 1);
      f.push_back(box[j].lower + (1.5 * share - 0.25) * box[j].width());
    }
    for (Vector& point : extremes_at(problem, f)) points.push_back(std::move(point));
  }
  return points;
}

/// The samples at which a reading lies outside its band.
std::size_t count_flagged(const Set& set, const Problem& record) {
  search::OutputErrorPredictor predictor(set, record.output_error()->order());
  predictor.read(record);
  std::size_t flagged = 0;
  for (std::size_t k = 0; k < record.sample_count(); ++k) {
    const double bound = (*record.noise_bound())[k];
    const Interval output{record.outputs()[k] - bound, record.outputs()[k] + bound};
    const bool may_fit = predictor.may_lie_in(k, output);
    if (k % 16 == 0) CHECK(may_fit != intersect(predictor.noise_free(k), output).is_empty());
    flagged += may_fit ? 0 : 1;
  }
  return flagged;
}

}  // namespace

TEST_CASE("output-error agrees with an LP for each f on a grid") {
  const auto [plant, plan] = GENERATE(table<Plant, RecordPlan>({
      {{{-0.9}, {{0.2}}}, {{60}}},
      {{{0.5}, {{1}, {-0.5, 0.3}}, 2.0}, {{40, 25}, 0.1, 2}},
      {{{-1.08}, {{0.5}}, {}, 0.6}, {{60}}},
      {resonant, {{80}, 0.4}},
      {{{-1.2, 0.5}, {{1}}, -1.0}, {{30, 5, 1, 30}, 0.2, 1}},
  }));
  CAPTURE(plant.f);
  Random random(1);
  const Problem problem = simulate_plant(random, plant, plan).problem;
  const Estimate estimate = fit(problem);
  const Box& bounds = estimate.set->bounds();
  const Matrix points = grid_points(problem, bounds, plant.f.size() == 1 ? 150 : 45);
  REQUIRE(points.size() > 50);
  check_within(hull_of(points), bounds, 1e-7);
  check_within(bounds, hull_of(points), 0.12);
  for (const Vector& point : attained(estimate)) CHECK(is_feasible(problem, point));
  CHECK(is_feasible(problem, estimate.extensions.at("feasible_points").matrix().front()));

  const std::shared_ptr<const Set> loaded = by_output_error.load_set(estimate.set->save());
  CHECK(loaded->bounds() == bounds);
  Vector corner;
  for (const Interval side : bounds) corner.push_back(side.lower + 0.01 * side.width());
  CHECK(loaded->contains(corner) == is_feasible(problem, corner));
  for (int i = 0; i < 4; ++i) {
    Vector direction;
    for (const Interval side : bounds) direction.push_back(random.gaussian() / side.width());
    double reached = -infinity;
    for (const Vector& point : points) reached = std::max(reached, solve::dot(direction, point));
    CHECK(loaded->support(direction) >= reached - 1e-7);
  }
}

TEST_CASE("output-error holds a planted truth and closes its gap, stable or not") {
  const auto [plant, plan] = GENERATE(table<Plant, RecordPlan>({
      {resonant, {{300}, 0.4}},
      {resonant, {std::vector<std::size_t>(25, 12), 0.2, 1}},
      // Poles of modulus 0.9995, on which a recursion in intervals would overflow.
      {{{-1.2, 0.999}, {{1}}}, {{2000}}},
      {{{-2.2, 1.75, -0.49}, {{0.05, 0.03, 0.01}}}, {{400}, 0.02}},
      // In a closed loop: a pole at 1.3; at 1.2 and 0.5; an integrator.
      {{{-1.3}, {{1}}, {}, 0.8}, {{3000}}},
      {{{-1.7, 0.6}, {{1, 0.2}}, {}, 0.4}, {{300}}},
      {{{-1.6, 0.6}, {{0.1, 0.05}}, {}, 0.1}, {{300}, 0.05}},
  }));
  Random random(GENERATE(1, 2));
  CAPTURE(plant.f);
  const auto [problem, truth] = simulate_plant(random, plant, plan);
  const Estimate estimate = fit(problem);
  check_within(hull_of({truth}), estimate.set->bounds());
  CHECK(estimate.set->contains(truth));
  const Box inner = hull_of(attained(estimate));
  for (std::size_t j = 0; j < truth.size(); ++j)
    CHECK(inner[j].width() >= 0.95 * estimate.set->bounds()[j].width());
  CHECK(count_flagged(*estimate.set, simulate_plant(random, plant, plan).problem) == 0);
}

TEST_CASE("output-error keeps a truth that lies on the edge of its set") {
  Random random(GENERATE(range(0, 20)));
  // Real poles or a pair, which may lie outside the unit circle.
  const double radius = random.uniform(0.2, 1.05);
  const double other = random.uniform(-0.9, 0.9);
  const Matrix polynomials{
      {-radius}, {-radius - other, radius * other}, {-2 * radius * other, radius * radius}};
  Plant plant{polynomials[random.below(3)], {random.gaussians(1 + random.below(2))}};
  if (random.below(2) == 0) plant.intercept = 10 * random.gaussian();
  const RecordPlan plan{std::vector<std::size_t>(1 + random.below(3), 10 + random.below(60)),
                        random.uniform(0.01, 0.2), random.uniform(0, 2), random.uniform(0.05, 0.3)};
  auto [problem, truth] = simulate_plant(random, plant, plan);
  Box prior(plant.f.size(), {-3, 3});
  prior.resize(truth.size());
  const Estimate estimate = by_output_error.estimate(
      problem.set_prior(prior), Value::Map{{"tolerance", 1e-6}, {"budget", 2}});
  REQUIRE(estimate.set);
  check_within(hull_of({truth}), estimate.set->bounds());
  CHECK(estimate.set->contains(truth));
}

TEST_CASE("an output-error band is sharp enough to flag a changed plant") {
  Random random(3);
  const Plant slow{{-0.98}, {{0.02}}};
  const RecordPlan plan{{500}, 0.03};
  const Estimate estimate = fit(simulate_plant(random, slow, plan).problem);
  const Problem changed = simulate_plant(random, {slow.f, {{0.024}}}, plan).problem;
  CHECK(count_flagged(*estimate.set, changed) > 50);
  // The one-step bound ε·(1 + |f|) sees next to nothing.
  std::size_t outside = 0;
  for (std::size_t k = 0; k < changed.sample_count(); ++k) {
    const double misfit =
        changed.outputs()[k] - solve::dot(changed.regressor_row(k), slow.parameters());
    outside += std::abs(misfit) > 1.98 * plan.bound ? 1 : 0;
  }
  CHECK(outside < 5);
}

TEST_CASE("an output-error band holds the output of each attained model") {
  Random random(4);
  // So few rows leave a set that the predictor must slice.
  const Estimate estimate = fit(simulate_plant(random, resonant, {{40}, 0.8}).problem);
  search::OutputErrorPredictor predictor(*estimate.set, 2);
  for (const Vector& point : attained(estimate)) {
    const Plant plant{{point[0], point[1]}, {{point[2], point[3]}}};
    Random same = random;
    const Problem exact = simulate_plant(same, plant, {{60}, 0}).problem;
    predictor.read(simulate_plant(random, plant, {{60}, 0.8}).problem);
    for (std::size_t k = 0; k < exact.sample_count(); ++k)
      CHECK(predictor.noise_free(k).contains(exact.outputs()[k]));
  }
}

TEST_CASE("an earlier output-error set as the prior gives what both records give") {
  Random random(5);
  const Problem both = simulate_plant(random, resonant, {{100, 100}, 0.4}).problem;
  Problem second = both.slice(100, 100);
  const Estimate chained = fit(second.set_prior_set(fit(both.slice(0, 100)).set));
  const Estimate joint = fit(both);
  check_within(hull_of(attained(joint)), chained.set->bounds());
  check_within(chained.set->bounds(), joint.set->bounds(), 0.05);
  for (const Vector& point : attained(chained)) CHECK(is_feasible(both, point));
}

TEST_CASE("output-error proves a conflict, and says which bound would do") {
  Random random(6);
  const Problem problem = simulate_plant(random, resonant, {{200}, 0.4}).problem;
  const auto with_bound = [&](double bound) {
    return Problem(problem).set_noise_bound(bound).set_output_error(
        OutputError{{2, Column::constant(bound, problem.row_count())}});
  };
  // The second is too small even for the equations' own strips.
  const double bound = GENERATE(0.3, 0.01);
  const Estimate estimate = by_output_error.estimate(with_bound(bound));
  REQUIRE(estimate.conflict);
  CHECK(estimate.certified);
  const double least = bound * estimate.conflict->scale;
  CHECK(least < 0.4);
  CHECK(by_output_error.estimate(with_bound(0.999 * least)).conflict);
  CHECK_FALSE(attained(fit(with_bound(1.001 * least))).empty());
}

TEST_CASE("output-error asks for a prior only where the data leave F unbounded") {
  Random random(7);
  // A first-order plant: any second pole can cancel against a zero.
  Problem problem = simulate_plant(random, {{-0.5, 0}, {{1, 0}}}, {{60}}).problem;
  CHECK_THAT(error_of([&] { by_output_error.estimate(problem); }),
             Contains("--prior p1=-2:2 --prior p2=-1:1"));
  problem.set_prior({{-2, 2}, {-1, 1}, {}, {}});
  const Estimate estimate = by_output_error.estimate(problem, Value().set("budget", 20));
  REQUIRE(estimate.set);
  for (const double pole : {-1.4, 0.0, 1.4}) {
    const Vector cancelled{-0.5 - pole, 0.5 * pole, 1, -pole};
    check_within(hull_of({cancelled}), estimate.set->bounds());
    CHECK(estimate.set->contains(cancelled));
  }
}

TEST_CASE("output-error refuses what it cannot honour") {
  Random random(8);
  const Problem problem = simulate_plant(random, resonant, {{20}}).problem;
  const auto refusal = [](const Problem& each) {
    return error_of([&] { by_output_error.estimate(each); });
  };
  CHECK_THAT(refusal(Problem(problem).set_outlier_count(1)), Contains("noise.outliers"));
  CHECK_THAT(refusal(Problem(problem).set_energy_bound(1)), Contains("noise.energy"));
  CHECK_THAT(refusal(Problem(problem).set_regressor_bounds({4, Column::constant(0.1, 20)})),
             Contains("cannot honour"));
  CHECK_THAT(refusal(Problem(problem).set_output_error({})), Contains("model.oe"));
}
