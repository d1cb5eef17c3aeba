// Whole commands, reading included.
#include <fmt/format.h>

#include "bench.hpp"

namespace hullfit::bench {
namespace {

/// A folder with data.csv, in about 9 bytes a number, and fit.yaml.
struct Job : testing::Sandbox {
  Simulation simulation;

  static Simulation simulated(std::size_t rows, std::size_t n) {
    Random random(9);
    return testing::simulate(random, rows, n);
  }

  Job(std::size_t rows, std::size_t n) : simulation(simulated(rows, n)) {
    write_csv(simulation.problem, path("data.csv"), 6);
    std::vector<std::string> names;
    for (std::size_t j = 1; j <= n; ++j) names.push_back(fmt::format("x{}", j));
    // The bound also covers the rounding to six digits.
    write("fit.yaml", fmt::format("data: {{file: data.csv}}\nmodel: {{output: y, regressors: "
                                  "[{}]}}\nnoise: {{bound: 0.1001}}\n",
                                  fmt::join(names, ", ")));
  }

  testing::Finished succeed(const std::string& script) const {
    testing::Finished finished = run(script);
    require(finished.status == 0, script + " succeeds: " + finished.err);
    return finished;
  }

  void report_peak(const std::string& work) const {
    succeed("env time -f %M -o peak hullfit run fit.yaml");
    const Problem& problem = simulation.problem;
    report_memory(work, 1024 * std::stod(read("peak")),
                  static_cast<double>(8 * problem.row_count() * (problem.parameter_count() + 1)));
  }
};

void against_numpy() {
  const Job job(1'000'000, 10);
  const double ours = seconds_of([&] { job.succeed("hullfit run fit.yaml"); });
  Vector fit;
  const double theirs = seconds_of([&] { fit = run_python(job, "lstsq data.csv"); });
  const double saving = seconds_of([&] { job.succeed("hullfit run fit.yaml --json fit.json"); });
  const std::shared_ptr<const Set> set = load_saved_set(job.path("fit.json"));
  require(set->contains(job.simulation.truth), "the saved set holds the truth");
  for (std::size_t j = 0; j < fit.size(); ++j)
    require(std::abs(fit[j] - set->bounds()[j].midpoint()) < 1e-3, "NumPy's fit is near the set");
  const auto megabytes = std::filesystem::file_size(job.path("data.csv")) / 1'000'000;
  report_ratio(fmt::format("`run` on a CSV of 1,000,000 × 10, {} MB", megabytes), ours,
               "NumPy `loadtxt` and `lstsq`", theirs, 0.5);
  report_limit("the same with `--json`, which finds the facets", saving, infinity);
  job.report_peak("peak memory of that `run`");
}

void scoring() {
  const Job job(110'000, 5);
  const double seconds = seconds_of([&] {
    const std::string table =
        job.succeed("hullfit run fit.yaml --set 'validate.rows=[10001, 110000]'").out;
    require(
        table.find("0 of 100000") != std::string::npos && table.find("about") == std::string::npos,
        "every row is scored, and none is outside");
  });
  report_limit("`run` with 100,000 held-out rows × 5", seconds, 2);
}

void streaming() {
  const Job job(1'000'000, 5);
  job.succeed("hullfit run fit.yaml --set 'data.rows=[1, 10000]' --json fit.json");
  report_limit("`check -`, 1,000,000 healthy rows × 5",
               seconds_of([&] { job.succeed("cat data.csv | hullfit check fit.json -"); }), 10);
  const double seconds = seconds_of([&] {
    const testing::Finished run =
        job.run("sed '1s/x1,x2/x2,x1/' data.csv | hullfit check fit.json - | wc -l");
    require(std::stoul(run.out) > 500'000, "swapping two columns flags most rows");
  });
  report_limit("`check -`, 1,000,000 mostly faulty rows × 5", seconds, 10);
}

}  // namespace

std::vector<Part> command_parts() {
  return {{"command-numpy", against_numpy},
          {"command-memory",
           [] { Job(10'000'000, 10).report_peak("peak memory of `run`, 10,000,000 × 10"); }},
          {"command-scoring", scoring},
          {"command-stream", streaming}};
}

}  // namespace hullfit::bench
