// Whole commands, reading included.
#include <fmt/format.h>

#include <sstream>

#include "bench.hpp"

namespace hullfit::bench {
namespace {

Simulation main_case(std::size_t rows, std::size_t n) {
  Random random(9);
  return testing::simulate(random, rows, n, largest_error);
}

/// The lags of one white input, through a response that dies away.
Simulation impulse_response(std::size_t rows, std::size_t n) {
  Random random(10);
  const Vector input = random.gaussians(rows + n);
  Matrix columns;
  Vector response;
  for (std::size_t lag = 0; lag < n; ++lag) {
    const VectorView lagged = VectorView(input).subspan(n - lag, rows);
    columns.emplace_back(lagged.begin(), lagged.end());
    response.push_back(std::pow(0.95, lag));
  }
  return testing::simulate(random, std::move(columns), response, largest_error);
}

/// A folder with data.csv, in about 9 bytes a number, and fit.yaml.
struct Job : testing::Sandbox {
  Simulation simulation;

  explicit Job(Simulation simulated) : simulation(std::move(simulated)) {
    // The bound's slack also covers this rounding.
    write_csv(simulation.problem, path("data.csv"), 6);
    std::vector<std::string> names;
    for (std::size_t j = 1; j <= simulation.truth.size(); ++j)
      names.push_back(fmt::format("x{}", j));
    write("fit.yaml", fmt::format("data: {{file: data.csv}}\nmodel: {{output: y, regressors: "
                                  "[{}]}}\nnoise: {{bound: {}}}\n",
                                  fmt::join(names, ", "), stated_bound));
  }
  Job(std::size_t rows, std::size_t n) : Job(main_case(rows, n)) {}

  testing::Finished succeed(const std::string& script) const {
    testing::Finished finished = run(script);
    require(finished.status == 0, script + " succeeds: " + finished.err);
    return finished;
  }

  double seconds_with_json() const {
    return seconds_of([&] { succeed("hullfit run fit.yaml --json fit.json"); });
  }

  /// The intervals of the saved set, which must be exact and hold the truth.
  Box saved_bounds() const {
    const std::string saved = read("fit.json");
    for (const char* key : {"tight", "certified", "complete"})
      require(saved.find(fmt::format("\"{}\": true", key)) != std::string::npos,
              fmt::format("the result is {}", key));
    const std::shared_ptr<const Set> set = load_saved_set(path("fit.json"));
    require(set->contains(simulation.truth), "the saved set holds the truth");
    return set->bounds();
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
  const double saving = job.seconds_with_json();
  const Box bounds = job.saved_bounds();
  for (std::size_t j = 0; j < fit.size(); ++j)
    require(std::abs(fit[j] - bounds[j].midpoint()) < 1e-3, "NumPy's fit is near the set");
  const auto megabytes = std::filesystem::file_size(job.path("data.csv")) / 1'000'000;
  const std::string work = fmt::format("`run --json`, 1,000,000 × 10, a CSV of {} MB", megabytes);
  report_ratio(work, saving, "NumPy `loadtxt` and `lstsq`", theirs, 0.5);
  report_ratio(work, saving, "the same without `--json`", ours, 1.3);
  job.report_peak("peak memory of `run`, 1,000,000 × 10");
}

void from_arrays() {
  const testing::Finished run = testing::Sandbox().run(
      fmt::format("unset ${{!OPENBLAS_*}}; PYTHONPATH=\"$BUILD/python\" /usr/bin/python3 "
                  "\"$SOURCE/tests/bench/arrays.py\" 1000000 10 {} {}",
                  largest_error, stated_bound));
  require(run.status == 0, "the fit is exact and holds the truth: " + run.err);
  std::istringstream words(run.out);
  for (const char* layout : {"a row-major matrix, copied", "a column-major matrix, borrowed"}) {
    double ours = 0;
    double theirs = 0;
    words >> ours >> theirs;
    report_ratio(fmt::format("`hullfit.fit`, 1,000,000 × 10, {}", layout), ours, "NumPy `lstsq`",
                 theirs, 1);
  }
}

void against_highs(std::size_t n, double most) {
  const Job job(impulse_response(2'000, n));
  const double ours = job.seconds_with_json();
  report_ratio(fmt::format("`run --json`, 2,000 × {}, an impulse response", n), ours,
               fmt::format("SciPy HiGHS, from 4 of its {} LPs", 2 * n),
               highs_seconds(job, stated_bound, job.saved_bounds()), most);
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
          {"python-arrays", from_arrays},
          {"command-memory",
           [] { Job(10'000'000, 10).report_peak("peak memory of `run`, 10,000,000 × 10"); }},
          {"command-impulse-100", [] { against_highs(100, 1.0 / 100); }},
          {"command-impulse-200", [] { against_highs(200, 1.0 / 50); }},
          {"command-scoring", scoring},
          {"command-stream", streaming}};
}

}  // namespace hullfit::bench
