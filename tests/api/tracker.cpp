// Tracking against fits of the same rows, and drift against the LP over the whole trajectory. All
// data are simulated.
#include <hullfit/analysis/tracking.hpp>
#include <hullfit/api/api.hpp>
#include <hullfit/api/tracker.hpp>
#include <hullfit/solve/linear_program.hpp>
#include <support/checks.hpp>
#include <support/exact.hpp>
#include <support/simulation.hpp>

using namespace hullfit;
using namespace hullfit::testing;
using api::Tracker;

namespace {

constexpr double bound = 0.125;
const std::vector<std::string> columns{"x", "z", "y"};
const std::string plane = "model: {parameters: [a, b], equations: [y = a*x + b*z]}\n";
const std::string noise = "noise: {bound: 0.125}\n";

struct Stream {
  /// x, z and y.
  Matrix rows;
  Matrix truths;

  /// Of the rows after `first`, up to `last`, each widened by its age.
  Problem problem(std::size_t first, std::size_t last, const Vector& drift = {0, 0}) const {
    Matrix regressors;
    Vector outputs;
    Vector bounds;
    for (std::size_t k = first; k < last; ++k) {
      regressors.push_back({rows[k][0], rows[k][1]});
      outputs.push_back(rows[k][2]);
      bounds.push_back(bound +
                       static_cast<double>(last - 1 - k) *
                           (std::abs(rows[k][0]) * drift[0] + std::abs(rows[k][1]) * drift[1]));
    }
    return problem_from_rows(regressors, outputs).set_noise_bound(bounds);
  }
};

/// The truth starts at (2, −1), and takes steps of the full drift, mostly one way.
Stream simulate_stream(std::size_t count, const Vector& drift = {0, 0}, double fill = 1) {
  Random random(count);
  Stream stream;
  Vector truth{2, -1};
  for (std::size_t k = 0; k < count; ++k) {
    for (std::size_t j = 0; j < 2; ++j) truth[j] += drift[j] * (random.below(8) == 0 ? -1 : 1);
    const double x = random.gaussian();
    const double z = x / 2 + random.gaussian();
    stream.rows.push_back({x, z, truth[0] * x + truth[1] * z + fill * bound * random.uniform()});
    stream.truths.push_back(truth);
  }
  return stream;
}

Box as_box(const Vector& point) {
  Box box;
  for (const double entry : point) box.push_back({entry, entry});
  return box;
}

Box refitted(const Problem& problem, const std::string& plugin = "polytope",
             const Value& options = {}) {
  static std::map<std::string, std::shared_ptr<const SetEstimator>> loaded;
  if (!loaded.contains(plugin)) loaded[plugin] = load_estimator(plugin);
  const Estimate estimate = loaded[plugin]->estimate(problem, options);
  REQUIRE(estimate.set);
  return estimate.set->bounds();
}

/// The hull of the last θ over all trajectories, by GLPK, with a θ for each row.
Box trajectory_hull(const Stream& stream, std::size_t count, const Vector& drift) {
  solve::LinearProgram program(2 * count);
  const auto vector_of = [&](const std::map<std::size_t, double>& entries) {
    Vector dense(2 * count);
    for (const auto& [index, entry] : entries) dense[index] = entry;
    return dense;
  };
  for (std::size_t k = 0; k < count; ++k) {
    const Vector& row = stream.rows[k];
    for (const double sign : {1.0, -1.0}) {
      program.add_row(vector_of({{2 * k, sign * row[0]}, {2 * k + 1, sign * row[1]}}),
                      sign * row[2] + bound);
      for (std::size_t j = 0; j < 2 && k > 0; ++j)
        program.add_row(vector_of({{2 * k + j, sign}, {2 * k - 2 + j, -sign}}), drift[j]);
    }
  }
  Box box;
  for (const std::size_t index : {2 * count - 2, 2 * count - 1}) {
    box.push_back({-program.maximize_by_glpk(vector_of({{index, -1}})).value,
                   program.maximize_by_glpk(vector_of({{index, 1}})).value});
  }
  return box;
}

/// Feeds the whole stream, with the count of rows so far and each answer to `inspect`.
void feed(Tracker& tracker, const Stream& stream,
          const std::function<void(std::size_t, const api::TrackedRow&)>& inspect) {
  for (std::size_t k = 1; k <= stream.rows.size(); ++k) {
    CAPTURE(k);
    const std::optional<api::TrackedRow> answer = tracker.update(stream.rows[k - 1]);
    REQUIRE((answer && answer->row == k && answer->certified));
    inspect(k, *answer);
  }
}

std::size_t start_of(std::size_t last, std::size_t window) { return last - std::min(last, window); }

}  // namespace

TEST_CASE("a window gives the exact hull of its rows, and never less") {
  const Stream stream = simulate_stream(200);
  Tracker tracker(plane + noise + "track: {window: 12}", columns);
  feed(tracker, stream, [&](std::size_t k, const api::TrackedRow& answer) {
    const Box exact = exact_hull(stream.problem(start_of(k, 12), k)).value();
    check_within(exact, answer.bounds);
    check_near(answer.bounds, exact, 1e-10);
  });
}

TEST_CASE("with no window, idle rows go and the hull stays that of all") {
  const Stream stream = simulate_stream(1500, {0, 0}, GENERATE(1.0, 0.5));
  Tracker tracker(plane + noise, columns);
  feed(tracker, stream, [&](std::size_t k, const api::TrackedRow& answer) {
    if (k % 20 == 0) check_near(answer.bounds, refitted(stream.problem(0, k)), 1e-10);
  });
  const Vector slant{1, 0.3};
  const auto whole = load_estimator("polytope")->estimate(stream.problem(0, 1500)).set;
  check_near(Box{tracker.set()->range(slant)}, Box{whole->range(slant)}, 1e-10);
  CHECK(tracker.result().at("rows").count() == 1500);
}

TEST_CASE("drift holds every trajectory, and equals the widened rows") {
  const Vector drift{0x1p-8, GENERATE(0.0, 0x1p-10)};
  const Stream stream = simulate_stream(48, drift);
  Tracker tracker(plane + noise + "track: {drift: {a: 0.00390625, b: " +
                      (drift[1] > 0 ? "0.0009765625}}" : "0}}"),
                  columns);
  feed(tracker, stream, [&](std::size_t k, const api::TrackedRow& answer) {
    check_within(as_box(stream.truths[k - 1]), answer.bounds);
    check_near(answer.bounds, refitted(stream.problem(0, k, drift)), 1e-10);
    if (k % 4 == 0) check_within(trajectory_hull(stream, k, drift), answer.bounds, 1e-6);
  });
}

TEST_CASE("rows that have faded go, at no cost in width") {
  const Vector drift{0x1p-9, 0x1p-9};
  const Stream stream = simulate_stream(1200, drift);
  const std::size_t window = GENERATE(0, 30);
  Tracker tracker(
      plane + noise + "track: {drift: 0.001953125" + (window > 0 ? ", window: 30}" : "}"), columns);
  feed(tracker, stream, [&](std::size_t k, const api::TrackedRow& answer) {
    check_within(as_box(stream.truths[k - 1]), answer.bounds);
    if (k % 16 != 2) return;
    const Box widened = refitted(stream.problem(window > 0 ? start_of(k, window) : 0, k, drift));
    check_within(answer.bounds, widened, 1e-9);
    if (window > 0) check_within(widened, answer.bounds, 1e-9);
  });
}

TEST_CASE("the samples kept stay few, and most answers come in place") {
  const auto [plugin, method] =
      GENERATE(table<std::string, std::string>({{"polytope", "fps"}, {"ellipsoid", "recursive"}}));
  const auto [window, drift] = GENERATE(table<std::optional<std::size_t>, Vector>(
      {{std::nullopt, {}}, {100, {}}, {std::nullopt, {1e-4, 1e-4}}}));
  CAPTURE(plugin, window.has_value(), drift.size());
  const Stream stream = simulate_stream(3000, drift.empty() ? Vector{0, 0} : drift);
  const auto estimator = load_estimator(plugin);
  analysis::Tracking tracking(
      *estimator, Options(estimator->declaration().options, Value().set("method", method)),
      {.window = window, .drift = {drift, Box(2)}});
  const auto batch =
      std::make_shared<const model::Samples>(model::Samples{stream.problem(0, 3000)});
  std::size_t most_kept = 0;
  double widths = 0;
  double refitted_widths = 0;
  for (std::size_t k = 0; k < 3000; ++k) {
    REQUIRE(tracking.update({batch, k}));
    most_kept = std::max(most_kept, tracking.kept_count());
    check_within(as_box(stream.truths[k]), tracking.bounds());
    if (k % 100 != 99) continue;
    const Problem kept = tracking.samples().problem.value();
    const Box exact = refitted(kept);
    check_within(exact, tracking.bounds(), 1e-9);
    widths += tracking.bounds()[0].width();
    refitted_widths += refitted(kept, plugin, Value().set("method", method))[0].width();
  }
  CHECK(widths < 1.5 * refitted_widths);
  CHECK(most_kept <= window.value_or(2000));
  CHECK(tracking.in_place_count() > 2950);
  CHECK_FALSE(tracking.has_forgotten());
}

TEST_CASE("a constraint does not drift") {
  Tracker tracker(plane + noise + "constraints: [a <= 2*b]\ntrack: {drift: 0.25}", columns);
  tracker.update(Vector{1, 0, 2});
  tracker.update(Vector{0, 1, 1});
  for (int age = 1; age <= 5; ++age) {
    const Box bounds = tracker.update(Vector{0, 1, 1})->bounds;
    const double least = 1.875 - 0.25 * (age + 1);
    check_near(bounds, {{least, 2.25}, {0.875, 1.125}}, 1e-12);
  }
}

TEST_CASE("a conflict restarts, is skipped, or stops") {
  Stream stream = simulate_stream(40);
  stream.rows[19][2] += 50;
  const std::string rule = GENERATE("restart", "skip", "stop");
  Tracker tracker(plane + noise + "track: {on_conflict: " + rule + "}", columns);
  for (std::size_t k = 0; k < 19; ++k) CHECK_FALSE(tracker.update(stream.rows[k])->conflict);
  const api::TrackedRow answer = tracker.update(stream.rows[19]).value();
  CHECK(answer.conflict);
  const Box before = refitted(stream.problem(0, 19));
  if (rule == "stop") {
    CHECK(is_empty(answer.bounds));
    check_near(tracker.set()->bounds(), before, 1e-10);
    CHECK_THAT(error_of([&] { tracker.update(stream.rows[20]); }), Contains("has stopped"));
  } else if (rule == "skip") {
    check_near(answer.bounds, before, 1e-10);
    stream.rows.erase(stream.rows.begin() + 19);
    check_near(tracker.update(stream.rows[19])->bounds, refitted(stream.problem(0, 20)), 1e-10);
  } else {
    CHECK(answer.bounds == Box(2));
    check_near(tracker.update(stream.rows[20])->bounds, refitted(stream.problem(19, 21)), 1e-9);
  }
}

TEST_CASE("a row that the prior alone rules out is left out, also at a restart") {
  Tracker tracker(plane + noise + "prior: {a: [0, 3], b: [-2, 0.1]}", columns);
  CHECK(tracker.update(Vector{1, 0, 2})->bounds[0].width() < 0.26);
  const api::TrackedRow answer = tracker.update(Vector{1, 0, 9}).value();
  CHECK(answer.conflict);
  CHECK(answer.bounds == Box{{0, 3}, {-2, 0.1}});
  CHECK(tracker.result().at("rows").count() == 0);
  CHECK_FALSE(tracker.update(Vector{1, 0, 1})->conflict);
}

TEST_CASE("any estimator and any assumption give what a run on the window does") {
  const std::string two_outputs =
      "model: {parameters: [a, b], equations: [y = a*x + b*z, 2*y - z = a*2*x + b*2*z - z]}\n";
  const auto [pipeline, first] = GENERATE_COPY(table<std::string, std::size_t>(
      {{plane + noise + "prior: {a: [1.97, 5], b: [-1.01, .inf]}\n", 1},
       {plane + noise + "constraints: [a + 2*b <= 0.02, b >= -1.03]\n", 1},
       {plane + noise + "constraints: [a + 2*b = 0]\n", 1},
       {plane + noise + "derived: {ratio: a/b, sum: a + b}\n", 1},
       {plane + noise + "estimators: ellipsoid\n", 1},
       {plane + noise + "estimators: {plugin: interval, options: {method: blocks}}\n", 1},
       {plane + noise + "estimators: parallelotope\n", 3},
       {plane + "noise: {bound: 0.125, outliers: 1}\n", 2},
       {plane + "noise: {bound: 0.125, outliers: 10%}\n", 10},
       {plane + "noise: {bound: [-0.125, 0.25 + abs(x)]}\n", 1},
       {plane + "noise: {energy: 0.5}\n", 1},
       {plane + "noise: {bound: 0.125, columns: {x: 0.01}}\n", 1},
       {two_outputs + "noise: {bound: 0.25}\n", 1}}));
  CAPTURE(pipeline);
  const Stream stream = simulate_stream(30);
  Tracker tracker(pipeline + "track: {window: 10}", columns);
  for (std::size_t k = 1; k <= 30; ++k) {
    const api::TrackedRow answer = tracker.update(stream.rows[k - 1]).value();
    if (k < first) continue;
    NamedColumns window;
    for (std::size_t i = 0; i < 3; ++i) {
      Vector cells;
      for (std::size_t row = start_of(k, 10); row < k; ++row) cells.push_back(stream.rows[row][i]);
      window.emplace_back(columns[i], cells);
    }
    const Value entry = run_in_memory(pipeline, window).at("results").list().front();
    CAPTURE(k);
    CHECK(answer.certified == entry.at("certified").flag());
    const Vector lower = entry.at("lower").vector_or(-infinity);
    const Vector upper = entry.at("upper").vector_or(infinity);
    check_near(answer.bounds, {{lower[0], upper[0]}, {lower[1], upper[1]}}, 1e-8);
    for (std::size_t i = 0; i < answer.derived.size(); ++i) {
      check_near(Vector{answer.derived[i].lower, answer.derived[i].upper},
                 entry.at("derived").at(tracker.derived_names()[i]).vector(), 1e-8);
    }
  }
}

TEST_CASE("outliers with no window lose nothing when idle rows go") {
  Stream stream = simulate_stream(300);
  stream.rows[100][2] += 5;
  Tracker tracker(plane + "noise: {bound: 0.125, outliers: 2}", columns);
  feed(tracker, stream, [&](std::size_t k, const api::TrackedRow& answer) {
    if (k % 20 == 0)
      check_near(answer.bounds, refitted(stream.problem(0, k).set_outlier_count(2)), 1e-9);
  });
}

TEST_CASE("an input that stands still leaves the other parameters bounded") {
  Tracker tracker(
      "{model: {parameters: [a, b, c], equations: [y = a*x + b*z/3 + c]}, noise: {bound: 0.125},"
      " track: {window: 4}}",
      columns);
  std::optional<api::TrackedRow> answer;
  for (int k = 0; k < 12; ++k) {
    const double z = std::min(k * k, 30) * 0.1;
    answer = tracker.update(Vector{k % 2 * 1.0, z, k % 2 * 2 + z});
    if (k == 5) CHECK(is_bounded(answer->bounds));
  }
  check_near(answer->bounds, {{1.75, 2.25}, {}, {}}, 1e-12);
}

TEST_CASE("time passes over a row that is missing or bad") {
  const bool skips = GENERATE(false, true);
  Tracker tracker(std::string("model: {parameters: [a], equations: ['y = a*x[k-1]']}\n") + noise +
                      "track: {drift: 0.5}\n" + (skips ? "data: {missing: skip}" : ""),
                  {"x", "y"});
  CHECK_FALSE(tracker.update(Vector{1, 7}));
  check_near(tracker.update(Vector{0, 2})->bounds, {{1.875, 2.125}}, 1e-12);
  const Vector gap{0, std::nan("")};
  if (skips) {
    CHECK_FALSE(tracker.update(gap));
  } else {
    CHECK_THAT(error_of([&] { tracker.update(gap); }), Contains("row 3") && Contains("missing"));
  }
  CHECK_THAT(error_of([&] { tracker.update(Vector{1}); }), Contains("2 names for 1 column"));
  const api::TrackedRow answer = tracker.update(Vector{0, 0}).value();
  CHECK(answer.row == 4);
  check_near(answer.bounds, {{0.875, 3.125}}, 1e-12);
}

TEST_CASE("an update that is cancelled leaves the answer as it was") {
  const Stream stream = simulate_stream(12);
  int checks_left = INT_MAX;
  Tracker tracker(plane + noise + "track: {window: 5}\nestimators: ellipsoid", columns,
                  Context(1, {}, [&] { return --checks_left < 0; }));
  for (std::size_t k = 0; k < 10; ++k) tracker.update(stream.rows[k]);
  checks_left = 1;
  CHECK_THROWS_AS(tracker.update(stream.rows[10]), Cancelled);
  checks_left = INT_MAX;
  const Value result = tracker.result();
  CHECK(result.at("track").at("row").count() == 10);
  CHECK(result.at("rows").count() == 5);
  check_near(tracker.set()->bounds(), refitted(stream.problem(5, 10), "ellipsoid"), 1e-10);
}
