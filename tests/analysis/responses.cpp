// Envelopes against dense samples of the set, each run by code of its own.
#include <complex>
#include <hullfit/analysis/responses.hpp>
#include <hullfit/sets/box_set.hpp>
#include <hullfit/sets/ellipsoid_set.hpp>
#include <hullfit/sets/union_set.hpp>
#include <numbers>

#include "dynamic_plants.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

constexpr std::size_t steps = 40;
/// The samples' own runs are in doubles, and corners are rounded.
constexpr double sample_error = 1e-9;
constexpr double promised_ratio = 1.25;

/// The hull of what the samples give at each place.
struct Sampled {
  Box values;

  void add(VectorView each) {
    values.resize(each.size(), empty_interval);
    for (std::size_t i = 0; i < each.size(); ++i) values[i] = hull(values[i], {each[i], each[i]});
  }

  void check(const analysis::Envelope& envelope, double most_ratio) const {
    REQUIRE(envelope.bounds.size() == values.size());
    double escape = -infinity;
    double ratio = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
      const Interval bound = envelope.bounds[i];
      const double slack = sample_error * (1 + values[i].magnitude());
      escape = std::max(
          {escape, bound.lower - values[i].lower - slack, values[i].upper - bound.upper - slack});
      ratio = std::max(ratio, bound.width() / (values[i].width() + slack));
    }
    CAPTURE(values.size(), envelope.width_ratio());
    CHECK(escape <= 0);
    CHECK(ratio <= most_ratio);
  }
};

void check_runs(const KnownPlant& plant, const Experiment& experiment, const Set& set,
                const Matrix& points, double most_ratio) {
  const analysis::ModelSet models{set, set.bounds(), points.front()};
  const auto step = analysis::step_response(experiment.model, models, 0, steps);
  const auto run = analysis::simulate_set({experiment.model, experiment.table()}, models);
  for (std::size_t i = 0; i < plant.laws.size(); ++i) {
    Sampled of_step;
    Sampled of_run;
    for (const Vector& point : points) {
      of_step.add(plant.run(point, Vector(steps, 1))[i]);
      of_run.add(VectorView(plant.run(point, experiment.inputs, experiment.outputs)[i])
                     .subspan(plant.history));
    }
    of_step.check(step[i], most_ratio);
    of_run.check(run[i], most_ratio);
    check_within(step[i].attained, step[i].bounds, sample_error);
    check_near(step[i].estimate, plant.run(points.front(), Vector(steps, 1))[i], sample_error);
  }
}

/// Against the Fourier transform of each sample's impulse response, which must die out.
void check_bode(const KnownPlant& plant, const Experiment& experiment, const Set& set,
                const Matrix& points, double most_ratio) {
  const Vector frequencies{0.01, 0.2, 0.45, 0.9, 2, 3};
  const std::size_t output = plant.laws.size() - 1;
  const analysis::BodeBand band = analysis::frequency_response(
      experiment.model, {set, set.bounds(), points.front()}, 0, output, frequencies);
  Vector impulse(300);
  impulse[0] = 1;
  Sampled magnitudes;
  Sampled phases;
  for (const Vector& point : points) {
    const Vector response = plant.run(point, impulse)[output];
    Vector magnitude;
    Vector phase;
    for (std::size_t i = 0; i < frequencies.size(); ++i) {
      const std::complex<double> delay = std::polar(1.0, -frequencies[i]);
      std::complex<double> sum;
      for (auto each = response.rbegin(); each != response.rend(); ++each)
        sum = sum * delay + *each;
      magnitude.push_back(std::abs(sum));
      const double own = band.phase.estimate[i];
      phase.push_back(own + std::remainder(std::arg(sum) * 180 / std::numbers::pi - own, 360));
    }
    magnitudes.add(magnitude);
    phases.add(phase);
  }
  magnitudes.check(band.magnitude, most_ratio);
  phases.check(band.phase, most_ratio);
}

}  // namespace

TEST_CASE("envelopes hold a polytope's models, and come close to them") {
  const auto [plant, bound] = GENERATE(table<const KnownPlant*, double>(
      {{&second_order, 0.01}, {&second_order, 1}, {&coupled, 0.4}}));
  CAPTURE(plant->equations, bound);
  const Experiment experiment(*plant, bound, 60);
  const auto polytope = solve::make_polytope(experiment.problem());
  const sets::PolytopeSet set(polytope);
  const Matrix points = samples_of(set, polytope->geometry()->vertices, 300);
  check_runs(*plant, experiment, set, points, promised_ratio);
  check_bode(*plant, experiment, set, points, promised_ratio);
}

TEST_CASE("a set that is too wide for one step of the proof is split") {
  const Experiment experiment(second_order, 0.1, 60);
  const sets::BoxSet set({{-1.55, -1.4}, {0.65, 0.75}, {0.9, 1.1}, {0.4, 0.6}});
  const analysis::ModelSet models{set, set.bounds(), second_order.truth};
  CHECK(analysis::step_response(experiment.model, models, 0, steps, {}, 0).front().width_ratio() >
        2);
  const Matrix points = samples_of(set, corners_of(set.bounds()), 600);
  check_runs(second_order, experiment, set, points, promised_ratio);
  check_bode(second_order, experiment, set, points, promised_ratio);
}

TEST_CASE("coefficients may be any expressions of the parameters") {
  const KnownPlant plant{{"tau", "K"},
                         {"y = exp(-1/tau)*y[k-1] + K/tau*u[k-1]"},
                         {[](const Vector& p, const Past& x) {
                           return std::exp(-1 / p[0]) * x.y(1) + p[1] / p[0] * x.u(1);
                         }},
                         {5, 2},
                         1};
  const Experiment experiment(plant, 0.1, 60);
  const sets::BoxSet set({{3, 9}, {1.5, 2.5}});
  const Matrix points = samples_of(set, corners_of(set.bounds()), 400);
  check_runs(plant, experiment, set, points, promised_ratio);
  check_bode(plant, experiment, set, points, promised_ratio);
}

TEST_CASE("a simulation's envelope starts anew in each record") {
  const Experiment experiment(second_order, 0.1, 30);
  const sets::BoxSet set({{-1.51, -1.49}, {0.69, 0.71}, {0.9, 1.1}, {0.4, 0.6}});
  Sampled sampled;
  for (const Vector& point : samples_of(set, corners_of(set.bounds()), 50)) {
    const Vector run = second_order.run(point, experiment.inputs, experiment.outputs)[0];
    Vector twice(run.begin() + 2, run.end());
    twice.insert(twice.end(), run.begin() + 2, run.end());
    sampled.add(twice);
  }
  const data::Table both = data::Table::join({experiment.table(), experiment.table()});
  sampled.check(
      analysis::simulate_set({experiment.model, both}, {set, set.bounds(), second_order.truth})
          .front(),
      promised_ratio);
}

TEST_CASE("envelopes follow a round set, not the polyhedron around it") {
  const Experiment experiment(second_order, 0.1, 60);
  const Matrix axes{
      {0.02, -0.02, 0, 0}, {0.005, 0.005, 0, 0}, {0, 0, 0.05, -0.05}, {0, 0, 0.01, 0.01}};
  const solve::Frame frame{second_order.truth, axes, 4};
  const sets::EllipsoidSet set(frame, 1);
  Random random(5);
  Matrix points;
  while (points.size() < 500) {
    Vector direction = random.gaussians(4);
    const double length =
        std::hypot(std::hypot(direction[0], direction[1]), std::hypot(direction[2], direction[3]));
    for (double& entry : direction) entry /= length;
    points.push_back(frame.to_parameters(direction));
  }
  check_runs(second_order, experiment, set, points, promised_ratio);
  check_bode(second_order, experiment, set, points, promised_ratio);
}

TEST_CASE("envelopes hold every piece of a union") {
  const Experiment experiment(second_order, 0.3, 30);
  const Problem problem = experiment.problem();
  Matrix points;
  for (std::size_t outlier = 0; outlier < problem.sample_count(); ++outlier) {
    std::vector<std::size_t> kept;
    for (std::size_t row = 0; row < problem.sample_count(); ++row) {
      if (row != outlier) kept.push_back(row);
    }
    const auto piece = solve::make_polytope(problem.select(kept));
    for (const Vector& corner : piece->geometry()->vertices) {
      if (!solve::make_polytope(problem)->contains(corner)) points.push_back(corner);
    }
  }
  const sets::UnionSet set(Problem(problem).set_outlier_count(1), {});
  check_runs(second_order, experiment, set, points, promised_ratio);
}

TEST_CASE("the envelope of an output-error model covers the errors of its first outputs") {
  const double bound = 0.25;
  Experiment experiment(second_order, bound, 40);
  experiment.model.output_error_order = 2;
  const sets::BoxSet set({{-1.51, -1.49}, {0.7, 0.7}, {0.99, 1.01}, {0.5, 0.5}});
  Sampled sampled;
  for (const Vector& point : samples_of(set, corners_of(set.bounds()), 20)) {
    for (const Vector& errors : corners_of(Box(2, {-bound, bound}))) {
      Matrix start = experiment.outputs;
      for (std::size_t row = 0; row < 2; ++row) start[0][row] -= errors[row];
      sampled.add(VectorView(second_order.run(point, experiment.inputs, start)[0]).subspan(2));
    }
  }
  sampled.check(analysis::simulate_set({experiment.model, experiment.table()},
                                       {set, set.bounds(), second_order.truth})
                    .front(),
                promised_ratio);
}

TEST_CASE("the envelope of one slow model stays at the size of rounding over a long run") {
  const model::Model model = bind_plant(second_order.parameters, second_order.equations);
  const Vector point{-1.998046875, 0.998046875 + 0x1p-20, 0x1p-20, 0};
  Box box;
  for (const double entry : point) box.push_back({entry, entry});
  const sets::BoxSet set(box);
  const Interval last =
      analysis::step_response(model, {set, box, point}, 0, 50'000).front().bounds.back();
  CHECK(last.contains(1));
  CHECK(last.width() < 1e-7);
}

TEST_CASE("an unbounded parameter spoils only the responses that it enters") {
  const model::Model model = bind_plant({"a", "b", "c"}, {"y = a*y[k-1] + b*u[k-1] + c*v[k-2]"});
  const sets::BoxSet set({{0.25, 0.5}, {1, 2}, {0, infinity}});
  const analysis::ModelSet models{set, set.bounds(), {0.5, 1, 0}};
  REQUIRE(analysis::inputs_of(model) == std::vector<std::string>{"u", "v"});
  Sampled{{{0, 0}, {1, 2}, {1.25, 3}}}.check(analysis::step_response(model, models, 0, 3).front(),
                                             promised_ratio);
  CHECK(analysis::step_response(model, models, 1, 3).front().bounds == Box{{0, 0}, {0, 0}, {}});
  CHECK(analysis::frequency_response(model, models, 1, 0, {1}).magnitude.bounds ==
        Box{{0, infinity}});
}

TEST_CASE("a response counts time from the output, wherever the equation puts k") {
  const std::string equation = GENERATE("y = a*y[k-1] + b*u[k-2]", "y[k+1] = a*y + b*u[k-1]",
                                        "y[k-1] = a*y[k-2] + b*u[k-3]");
  const model::Model model = bind_plant({"a", "b"}, {equation});
  const sets::BoxSet set({{0.5, 0.5}, {2, 2}});
  const analysis::ModelSet models{set, set.bounds(), {0.5, 2}};
  CHECK(analysis::step_response(model, models, 0, 4).front().estimate == Vector{0, 0, 2, 3});
  const Vector frequencies{0.001, std::numbers::pi};
  CHECK(analysis::frequency_response(model, models, 0, 0, frequencies).phase.estimate.back() ==
        Approx(-360));
}

TEST_CASE("only what enters as lagged copies times coefficients is an input") {
  const auto inputs = [](const std::string& equation) {
    return analysis::inputs_of(bind_plant({"a", "b"}, {equation}));
  };
  CHECK(inputs("y = a*(y[k-1] - 2*v) + b*(u[k-1] - 5)/3") == std::vector<std::string>{"v", "u"});
  CHECK(inputs("y = a*y[k-1] + b*u[k-1] + u^2 + v") == std::vector<std::string>{"v"});
  CHECK_THAT(error_of([&] { inputs("y = a*y[k-1]*u + b*u"); }), Contains("not linear"));
}
