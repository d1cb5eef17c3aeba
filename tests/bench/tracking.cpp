#include <fmt/core.h>

#include <ctime>
#include <hullfit/api/tracker.hpp>
#include <iterator>
#include <numeric>
#include <sstream>

#include "bench.hpp"

namespace hullfit::bench {
namespace {

constexpr std::size_t row_count = 30'000;
constexpr std::size_t n = 5;
constexpr std::size_t window = 200;
constexpr std::size_t rival_rows = 50;
constexpr double drift = 1e-4;

struct Stream {
  Problem problem;
  /// After each row.
  Matrix truths;
};

/// The truth walks at random within the drift.
Stream simulate_stream(double rate) {
  Random random(15);
  Vector truth = random.gaussians(n);
  Matrix truths;
  Matrix rows;
  Vector outputs;
  while (rows.size() < row_count) {
    for (double& entry : truth) entry += rate * random.uniform();
    const Vector& row = rows.emplace_back(random.gaussians(n));
    outputs.push_back(std::inner_product(row.begin(), row.end(), truth.begin(),
                                         largest_error * random.uniform()));
    truths.push_back(truth);
  }
  return {testing::problem_from_rows(rows, outputs), truths};
}

std::string pipeline_of(const std::string& rules, const std::string& estimator) {
  return fmt::format(
      "{{data: rows.csv, model: {{output: y, regressors: [x1, x2, x3, x4, x5]}}, noise: {{bound: "
      "{}}}, track: {{{}}}, estimators: {}}}",
      stated_bound, rules, estimator);
}

/// Processor time, since the slowest rows by the clock are those during which others ran.
double thread_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

struct Timing {
  Box last;
  double mean = 0;
  /// The 99.9th percentile.
  double tail = 0;
};

Timing time_tracker(const Stream& stream, const std::string& pipeline) {
  api::Tracker tracker(pipeline, {"x1", "x2", "x3", "x4", "x5", "y"});
  Vector times;
  Box last;
  for (std::size_t k = 0; k < row_count; ++k) {
    Vector row = stream.problem.regressor_row(k);
    row.push_back(stream.problem.outputs()[k]);
    const double start = thread_seconds();
    const api::TrackedRow answer = tracker.update(row).value();
    times.push_back(thread_seconds() - start);
    require(answer.certified && !answer.conflict, "each row is certified, with no conflict");
    for (std::size_t j = 0; j < n; ++j)
      require(answer.bounds[j].contains(stream.truths[k][j]), "the intervals hold the truth");
    last = answer.bounds;
  }
  std::ranges::sort(times);
  return {last, std::accumulate(times.begin(), times.end(), 0.0) / row_count,
          times[row_count - row_count / 1000]};
}

void report_timing(const std::string& work, const Timing& timing) {
  report_limit(work + ", mean", timing.mean, infinity);
  report_limit(work + ", 99.9th percentile", timing.tail, infinity);
}

void against_highs(double rate, double most_ratio) {
  const testing::Sandbox sandbox;
  const Stream stream = simulate_stream(rate);
  write_csv(stream.problem, sandbox.path("rows.csv"), 17);
  const testing::Finished rival = sandbox.run(
      fmt::format("/usr/bin/python3 \"$SOURCE/tests/bench/tracking.py\" rows.csv {} {} {} {}",
                  stated_bound, window, rate, rival_rows));
  std::istringstream words(rival.out);
  const Vector numbers{std::istream_iterator<double>(words), {}};
  require(numbers.size() == 2 * n + 1, "the Python baseline runs: " + rival.err);
  Box theirs;
  for (std::size_t j = 0; j < n; ++j) theirs.push_back({numbers[2 * j], numbers[2 * j + 1]});

  const std::string rules = fmt::format("window: {}, drift: {}", window, rate);
  const std::string work =
      fmt::format("a row of 5 parameters, window {}{}", window, rate > 0 ? ", drift" : "");
  const Timing timing = time_tracker(stream, pipeline_of(rules, "polytope"));
  require_same(timing.last, theirs, 1e-7);
  sandbox.write("track.yaml", pipeline_of(rules, "polytope"));
  const double command = seconds_of([&] {
    require(sandbox.run("hullfit track track.yaml --data - <rows.csv >lines.csv").status == 0,
            "the command runs");
  });
  report_ratio("`track`, " + work, command / row_count, "HiGHS", numbers.back(), most_ratio);
  report_ratio("`Tracker`, " + work, timing.mean, "HiGHS", numbers.back(), most_ratio);
  report_limit("the same, 99.9th percentile", timing.tail, infinity);
}

void other_modes() {
  const Stream still = simulate_stream(0);
  report_timing("`Tracker`, drift alone",
                time_tracker(simulate_stream(drift),
                             pipeline_of(fmt::format("drift: {}", drift), "polytope")));
  report_timing("`Tracker`, neither", time_tracker(still, pipeline_of("", "polytope")));
  report_timing(
      "`Tracker`, neither, recursive ellipsoid",
      time_tracker(still, pipeline_of("", "{plugin: ellipsoid, options: {method: recursive}}")));
}

}  // namespace

std::vector<Part> tracking_parts() {
  return {{"track window", [] { against_highs(0, 1.0 / 300); }},
          {"track drift", [] { against_highs(drift, infinity); }},
          {"track other modes", other_modes}};
}

}  // namespace hullfit::bench
