#include <hullfit/api/api.hpp>
#include <hullfit/api/job.hpp>
#include <hullfit/host/yaml.hpp>
#include <hullfit/report/summary.hpp>
#include <hullfit/report/terminal.hpp>
#include <hullfit/sets/box_set.hpp>
#include <hullfit/sets/estimator.hpp>
#include <support/checks.hpp>
#include <support/simulation.hpp>

using namespace hullfit;
using namespace hullfit::testing;

namespace {

/// Gives the interval [0, 4], and whatever it is told to have attained.
class Outer final : public sets::Estimator {
 public:
  explicit Outer(Value attained)
      : Estimator({.name = "outer", .honours = {Assumption::noise_bound}}),
        attained_(std::move(attained)) {}

 protected:
  Estimate do_estimate(const Problem&, const Options&, const Context&) const override {
    return {.set = std::make_shared<sets::BoxSet>(Box{{0, 4}}),
            .extensions = Value::Map{{"attained", attained_}}};
  }

 private:
  Value attained_;
};

host::Run run_outer(const Matrix& attained) {
  host::Run run = api::run({.pipeline = host::parse_yaml("data: {values: {x: [1], y: [2]}}\n"
                                                         "model: {output: y, regressors: x}\n"
                                                         "noise: {bound: 1}",
                                                         host::make_origin("fit"))});
  const auto estimator = std::make_shared<Outer>(attained);
  run.outcomes = host::run_steps(
      {{"outer", {"outer.so", estimator}, Options(estimator->declaration().options, {})}},
      run.dataset, {}, {});
  return run;
}

const Value& first_of(const Value& result) { return result.at("results").list().at(0); }

NamedColumns varying_rows(Random& random, std::size_t count) {
  const Problem problem = simulate_varying(random, count, 1, {{1, 0}, {0, 1}}).problem;
  return {{"u", problem.regressors()[0]}, {"v", problem.regressors()[1]}, {"y", problem.outputs()}};
}

}  // namespace

TEST_CASE("attained points give a hull and a gap") {
  const host::Run run = run_outer({{3}, {1.5}, {2}});
  const Value entry = first_of(host::to_value(run));
  CHECK(entry.at("attained").at("points").list().size() == 3);
  CHECK(entry.at("attained").at("lower").vector() == Vector{1.5});
  CHECK(entry.at("attained").at("upper").vector() == Vector{3});
  CHECK(entry.at("gap").number() == 0.625);
  CHECK(entry.at("estimate").vector() == Vector{2});
  CHECK_THAT(report::to_text(report::summarize(run), 110),
             Contains("attained") && Contains("[1.5, 3]") && Contains("up to 63%"));

  const Value unknown = first_of(host::to_value(run_outer({})));
  CHECK((unknown.at("attained").is_null() && unknown.at("gap").is_null()));
  CHECK_THAT(run_outer({{1, 2}}).outcomes[0].message, Contains("no parameter vector"));
}

TEST_CASE("a share of outliers is rounded down exactly") {
  const auto [share, rows, count] =
      GENERATE(table<std::string, std::size_t, std::size_t>({{"29%", 100, 29},
                                                             {"57%", 100, 57},
                                                             {"1%", 199, 1},
                                                             {".5 %", 200, 1},
                                                             {"0%", 7, 0},
                                                             {"099.99%", 10, 9},
                                                             {"33.33333333333333333333%", 3, 0},
                                                             {"0.07%", 10'000, 7}}));
  CAPTURE(share);
  CHECK(host::Share::parse(share).value().of(rows) == count);
}

TEST_CASE("a varying set explains as many new rows as it should") {
  const std::string plugin = GENERATE("parallelotope", "zonotope");
  const std::string pipeline = "model: {output: y, regressors: [u, v]}\nestimators: " + plugin;
  int kept = 0;
  double total_missed = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    Random random(seed);
    const NamedColumns all = varying_rows(random, 660);
    const Value entry = first_of(run_in_memory(pipeline + "\nvalidate: {rows: [61, 660]}", all));
    // Five decision variables in 60 rows, by the binomial sum.
    const double share = entry.at("reliability").at("share").number();
    REQUIRE(share == Approx(0.853903).margin(1e-6));
    REQUIRE(entry.at("reliability").at("confidence").number() == 0.95);
    const double missed = entry.at("validation").at("outside").number() / 600;
    kept += 1 - missed >= share ? 1 : 0;
    total_missed += missed;
  }
  // 57 are expected, with a standard deviation of 1.7, and a mean miss of at most 5/61.
  CHECK(kept >= 53);
  CHECK(total_missed / 60 < 0.095);
  CHECK(total_missed / 60 > 0.04);
}
