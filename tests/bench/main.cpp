// Ratios measured side by side in one run, on simulated data, with the answers checked.
#include <fmt/core.h>

#include <chrono>
#include <numeric>
#include <thread>

#include "bench.hpp"

namespace hullfit::bench {
namespace {

std::string ratio_text(double ratio) {
  if (ratio <= 0.02) return fmt::format("1/{:.0f}", 1 / ratio);
  return fmt::format("{:.3g}", ratio);
}

}  // namespace

std::string time_text(double seconds) {
  return seconds < 1 ? fmt::format("{:.3g} ms", 1000 * seconds) : fmt::format("{:.3g} s", seconds);
}

void print_row(const std::string& work, const std::string& ours, const std::string& rival,
               const std::string& ratio, const std::string& target, bool met) {
  fmt::print("| {} | {} | {} | {} | {}{} |\n", work, ours, rival, ratio, target,
             target.empty() ? ""
             : met          ? ": met"
                            : ": **missed**");
  std::fflush(stdout);
}

const Context& all_cores() {
  static const Context context(std::thread::hardware_concurrency());
  return context;
}

double seconds_of(const std::function<void()>& work) {
  Vector times;
  while (times.size() < 15 && std::accumulate(times.begin(), times.end(), 0.0) < 2) {
    const auto start = std::chrono::steady_clock::now();
    work();
    times.push_back(
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  std::sort(times.begin(), times.end());
  return times[times.size() / 2];
}

Timed time_estimator(const std::string& plugin, const Problem& problem, const Value& options) {
  const auto estimator = load_estimator(plugin);
  Timed timed;
  timed.seconds =
      seconds_of([&] { timed.estimate = estimator->estimate(problem, options, all_cores()); });
  require(timed.estimate.set != nullptr, plugin + " gives a set");
  return timed;
}

Timed time_exact(const std::string& plugin, const Simulation& simulation) {
  Timed timed = time_estimator(plugin, simulation.problem);
  require(timed.estimate.certified && timed.estimate.tight,
          "the intervals are certified and tight");
  for (std::size_t j = 0; j < simulation.truth.size(); ++j) {
    require(timed.estimate.set->bounds()[j].contains(simulation.truth[j]),
            "the intervals hold the truth");
  }
  return timed;
}

void report_ratio(const std::string& work, double seconds, const std::string& rival,
                  double rival_seconds, double most) {
  const double ratio = seconds / rival_seconds;
  print_row(work, time_text(seconds), fmt::format("{}: {}", rival, time_text(rival_seconds)),
            ratio_text(ratio), most < infinity ? "≤ " + ratio_text(most) : "", ratio <= most);
}

void report_limit(const std::string& work, double seconds, double most_seconds) {
  print_row(work, time_text(seconds), "", "",
            most_seconds < infinity ? "< " + time_text(most_seconds) : "", seconds < most_seconds);
}

void report_memory(const std::string& work, double bytes, double number_bytes) {
  print_row(work, fmt::format("{:.0f} MB", bytes / 1e6),
            fmt::format("the numbers: {:.0f} MB", number_bytes / 1e6),
            ratio_text(bytes / number_bytes), "< 3", bytes < 3 * number_bytes);
}

void require(bool holds, const std::string& what) {
  if (!holds) throw std::runtime_error("a check failed: " + what);
}

void require_same(const Box& ours, const Box& theirs, double tolerance) {
  require(ours.size() == theirs.size(), "both give every interval");
  for (std::size_t j = 0; j < ours.size(); ++j) {
    const double gap = std::max(std::abs(ours[j].lower - theirs[j].lower),
                                std::abs(ours[j].upper - theirs[j].upper));
    require(gap <= 1e-6 * ours[j].width() + tolerance,
            fmt::format("the intervals agree, but differ by {}", gap));
  }
}

}  // namespace hullfit::bench

int main(int count, char** words) try {
  namespace bench = hullfit::bench;
  fmt::print("| work | hullfit | against | ratio | target |\n|---|---|---|---|---|\n");
  for (const auto& parts :
       {bench::command_parts(), bench::polytope_parts(), bench::method_parts(),
        bench::dynamics_parts(), bench::order_parts(), bench::output_error_parts(),
        bench::tracking_parts(), bench::nonlinear_parts(), bench::shard_parts()}) {
    for (const bench::Part& part : parts) {
      if (count < 2 || part.name.find(words[1]) != std::string::npos) part.run();
    }
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
