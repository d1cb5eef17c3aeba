// The output-error search, on simulated records.
#include <fmt/core.h>

#include <support/plant.hpp>

#include "bench.hpp"

namespace hullfit::bench {
namespace {

constexpr double most_gap = 0.05;

double seconds_to_fit(const testing::Plant& plant, const testing::RecordPlan& plan) {
  Random random(21);
  const auto [problem, truth] = testing::simulate_plant(random, plant, plan);
  const Timed timed = time_estimator("output-error", problem);
  const Matrix points = timed.estimate.extensions.at("attained").matrix();
  for (std::size_t j = 0; j < truth.size(); ++j) {
    const Interval side = timed.estimate.set->bounds()[j];
    Interval reached = empty_interval;
    for (const Vector& point : points) reached = hull(reached, {point[j], point[j]});
    require(timed.estimate.certified && side.contains(truth[j]), "the intervals hold the truth");
    require(reached.width() >= (1 - most_gap) * side.width(), "the gap is at most 0.05");
  }
  return timed.seconds;
}

void output_error() {
  const testing::Plant second{{-1.5, 0.7}, {{1, 0.5}}};
  report_limit("output-error, nf 2, 500 rows", seconds_to_fit(second, {{500}, 0.4}), 10);
  report_limit("output-error, nf 2, 50 records of 20 rows",
               seconds_to_fit(second, {std::vector<std::size_t>(50, 20), 0.4}), 10);
  report_limit("output-error, nf 3, 500 rows",
               seconds_to_fit({{-2.2, 1.75, -0.49}, {{0.05, 0.03, 0.01}}}, {{500}, 0.05}), 10);
  report_ratio("output-error, nf 2, 50,000 rows", seconds_to_fit(second, {{50'000}, 0.4}),
               "5,000 rows", seconds_to_fit(second, {{5'000}, 0.4}), 20);
}

}  // namespace

std::vector<Part> output_error_parts() { return {{"output-error", output_error}}; }

}  // namespace hullfit::bench
