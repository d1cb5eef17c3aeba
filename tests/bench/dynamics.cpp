// Envelopes of a dynamic model's responses, and what the key `dynamics` adds to a run.
#include <fmt/core.h>

#include <utility>

#include "bench.hpp"

namespace hullfit::bench {
namespace {

/// A folder with a simulated record of A = [1, -1.5, 0.7] and B = [0, 1, 0.5]. The columns y1 and
/// y2 repeat the lagged outputs, so that the same problem can be written with no lags.
struct Record : testing::Sandbox {
  Record(std::size_t rows, double bound) {
    Random random(11);
    std::string text = "u,y,y1,y2\n";
    double u = 0;
    double earlier_u = 0;
    double y1 = 0;
    double y2 = 0;
    for (std::size_t row = 0; row < rows; ++row) {
      const double y =
          1.5 * y1 - 0.7 * y2 + u + 0.5 * earlier_u + 0.99 * random.uniform(-bound, bound);
      earlier_u = u;
      if (row % 4 == 0) u = random.uniform();
      text += fmt::format("{:.5f},{:.5f},{:.5f},{:.5f}\n", u, y, y1, y2);
      y2 = std::exchange(y1, y);
    }
    write("data.csv", text);
  }

  testing::Finished succeed(const std::string& script) const {
    testing::Finished finished = run(script);
    require(finished.status == 0, script + " succeeds: " + finished.err);
    return finished;
  }

  void report_envelope(const std::string& work, const std::string& arguments) const {
    std::string said;
    const double seconds = seconds_of([&] { said = succeed("hullfit " + arguments).err; });
    const std::string lead = "at most ";
    require(said.find(lead) != std::string::npos, "the envelope is finite: " + said);
    const double ratio = std::stod(said.substr(said.find(lead) + lead.size()));
    report_limit(fmt::format("{}, at most {} times the attained width", work, ratio), seconds,
                 infinity);
  }
};

std::string fit_of(std::string_view first, std::string_view second, double bound) {
  return fmt::format("hullfit fit data.csv 'y = a1*{} + a2*{} + b1*u[k-1] + b2*u[k-2]' --bound {}",
                     first, second, bound);
}

void envelopes() {
  const Record record(1'000, 1);
  record.succeed(fit_of("y[k-1]", "y[k-2]", 1.2) + " --json fit.json");
  record.report_envelope("`response --step 100`, second order", "response fit.json --step 100");
  record.report_envelope("`response --frequency 100`", "response fit.json --frequency 100");
  record.report_envelope("`simulate`, 1,000 rows", "simulate fit.json data.csv");
}

void long_record() {
  const Record record(1'000'000, 0.1);
  const std::string dynamic = fit_of("y[k-1]", "y[k-2]", 0.11);
  const double with_key = seconds_of([&] {
    require(record.succeed(dynamic).out.find("all stable") != std::string::npos, "it is stable");
  });
  const double without = seconds_of([&] { record.succeed(fit_of("y1", "y2", 0.11)); });
  report_ratio("`fit` of 1,000,000 rows with stability and gain", with_key,
               "the same with the lags as columns", without, 1.2);
  record.succeed(dynamic + " --json fit.json");
  record.report_envelope("`simulate`, 100,000 rows",
                         "simulate fit.json data.csv --rows 1:100000 > run.csv");
}

}  // namespace

std::vector<Part> dynamics_parts() {
  return {{"dynamics-envelopes", envelopes}, {"dynamics-long", long_record}};
}

}  // namespace hullfit::bench
