// What the host makes of wrong answers, and of data that nothing fits.
#include <hullfit/api/job.hpp>
#include <hullfit/host/json.hpp>
#include <hullfit/host/yaml.hpp>
#include <hullfit/report/summary.hpp>
#include <hullfit/report/terminal.hpp>
#include <hullfit/sets/box_set.hpp>
#include <hullfit/sets/estimator.hpp>
#include <support/checks.hpp>

using namespace hullfit;
using namespace hullfit::testing;

namespace {

/// Gives one answer to any problem.
class Parrot final : public sets::Estimator {
 public:
  explicit Parrot(Estimate answer)
      : Estimator({.name = "parrot",
                   .honours = {Assumption::noise_bound, Assumption::energy_bound,
                               Assumption::regressor_bounds, Assumption::outliers,
                               Assumption::prior, Assumption::nonlinear}}),
        answer_(std::move(answer)) {}

 protected:
  Estimate do_estimate(const Problem&, const Options&, const Context&) const override {
    return answer_;
  }

 private:
  Estimate answer_;
};

Estimate interval(double lower, double upper, bool tight = false) {
  return {.set = std::make_shared<sets::BoxSet>(Box{{lower, upper}}),
          .tight = tight,
          .certified = true};
}

/// With a bound of 1, a lies in [2, 3].
const std::string level = "model: {parameters: a, equations: y = a*x}\n";
/// The same for a in [√2, √3].
const std::string square = "model: {parameters: a, equations: y = x*a^2}\nprior: {a: [0, 9]}\n";

host::Run run_with(Estimate answer, const std::string& rest, bool is_comparison = false) {
  api::Request request{host::parse_yaml(
      "data: {values: {x: [1, 1, 1], y: [2, 3, 2.5]}}\n" + rest +
          (rest.find("estimators") == std::string::npos && !is_comparison ? "\nestimators: parrot"
                                                                          : ""),
      host::make_origin("test"))};
  request.is_comparison = is_comparison;
  request.extras.saved_sets = true;
  request.embedding.plugins.push_back(
      {.estimator = std::make_shared<Parrot>(std::move(answer)), .origin = "a test"});
  return api::run(std::move(request));
}

const host::Outcome& named(const host::Run& run, const std::string& name) {
  const auto found = std::ranges::find_if(
      run.outcomes, [&](const host::Outcome& each) { return each.step.name == name; });
  REQUIRE(found != run.outcomes.end());
  return *found;
}

std::string table_of(const host::Run& run) {
  const std::string text = report::to_text(report::summarize(run), 1'000);
  return text.substr(0, text.find("Varying parameters"));
}

}  // namespace

TEST_CASE("a false empty is blamed on the plugin, whatever is assumed") {
  const std::string problem =
      GENERATE(level + "noise: {bound: 1}", level + "noise: {energy: 1}",
               level + "noise: {bound: 0.3, outliers: 1}",
               level + "noise: {bound: 0.1, regressors: 0.5}", square + "noise: {bound: 1}");
  CAPTURE(problem);
  const host::Run run = run_with({.conflict = Conflict{}, .certified = true}, problem);
  CHECK(run.outcomes[0].status == host::Status::failed);
  CHECK_THAT(run.outcomes[0].message, Contains("'parrot' (a test) is wrong") && Contains("a = "));
  CHECK_FALSE(run.conflict);
}

TEST_CASE("a false empty is shown its own figure, and takes its chain with it") {
  const host::Run run = run_with(
      {.conflict = Conflict{{0, 1}, 0.5}},
      level + "noise: {bound: 1}\nestimators: [parrot, {plugin: polytope, prior: parrot}]");
  CHECK_THAT(run.outcomes[0].message, Contains("a = 2.5 fits") && Contains("0.5 times as wide"));
  CHECK(run.outcomes[1].message == "its prior 'parrot' is wrong");
  CHECK_THAT(table_of(run), !Contains("Check the model"));
}

TEST_CASE("a set for data that nothing fits guarantees nothing") {
  const std::string problem =
      GENERATE(level + "noise: {bound: 0.4}", level + "noise: {energy: 0.7}",
               level + "noise: {bound: 0.2, outliers: 1}", square + "noise: {bound: 0.4}");
  CAPTURE(problem);
  const host::Run run = run_with({.set = interval(0, 5).set, .tight = true}, problem);
  CHECK(run.conflict);
  CHECK_FALSE(run.outcomes[0].estimate.tight);
  CHECK_THAT(run.warnings.at(0), Contains("the set of parrot guarantees nothing"));
  CHECK_THAT(table_of(run), Contains("REFUTED") && Contains("none: nothing fits"));
  CHECK_FALSE(run_with({.conflict = Conflict{}}, problem).outcomes[0].status ==
              host::Status::failed);
}

TEST_CASE("a refuted comparison ranks nothing") {
  const host::Run run = run_with(interval(2.4, 2.6, true), level + "noise: {bound: 0.4}", true);
  CHECK_THAT(table_of(run), Contains("REFUTED") && Contains("1.25 times as wide") &&
                                !Contains("tightest") && !Contains("exact,"));
  CHECK(host::to_value(run).at("conflict").at("rows").vector() == Vector{1, 2});
}

TEST_CASE("a false tight is withdrawn, and a true one stays") {
  const bool is_comparison = GENERATE(false, true);
  const host::Run run =
      run_with(interval(0, 5.9, true), level + "noise: {bound: 1}", is_comparison);
  CHECK_FALSE(named(run, "parrot").estimate.tight);
  REQUIRE(run.warnings.size() == 1);
  CHECK_THAT(run.warnings[0], Contains("wrong to call its intervals exact"));
  CHECK(
      run_with(interval(2, 3, true), level + "noise: {bound: 1}", is_comparison).warnings.empty());
}

TEST_CASE("a set that leaves out a feasible value is marked, not ranked, and not reopened") {
  const auto [problem, upper] = GENERATE(table<std::string, double>(
      {{level + "noise: {bound: 1}", 2.999}, {square + "noise: {bound: 1}", 1.7}}));
  const host::Run run = run_with(interval(1, upper), problem, true);
  for (const host::Outcome& outcome : run.outcomes)
    CHECK(outcome.is_wrong == (outcome.step.name == "parrot"));
  CHECK_FALSE(named(run, "parrot").estimate.certified);
  CHECK_THAT(table_of(run), Contains("none: WRONG") && Contains("its set leaves out a = "));
  const host::SavedResult saved(host::to_json(host::to_value(run)), "saved");
  CHECK_THROWS_WITH(saved.estimate("parrot", host::Registry()), Contains("leave out values"));
}

TEST_CASE("no method is blamed for the rounding of a prior") {
  const host::Run run =
      api::run({.pipeline = host::parse_yaml("data: {values: {u: [1, 2], v: [2, 4], y: [1, 2]}}\n"
                                             "model: {output: y, regressors: [u, v]}\n"
                                             "noise: {bound: 0.1}\nprior: {u: [0.51, 0.51]}",
                                             host::make_origin("test")),
                .is_comparison = true});
  CHECK(run.warnings.empty());
}

TEST_CASE("a centre stays in an interval that the prior cuts") {
  const std::string problem = level + "noise: {bound: 1}\nprior: {a: [2.75, 9]}";
  CHECK(run_with(interval(1, 3.25), problem).outcomes[0].estimate.center[0] == Approx(3));
  CHECK(run_with(interval(-infinity, 3.25), problem).outcomes[0].estimate.center[0] == Approx(3));
  Estimate own = interval(1, 3.25);
  own.center = {2.5};
  CHECK(run_with(own, problem).outcomes[0].estimate.center[0] == 2.75);
}

TEST_CASE("a comparison can run every method, and a chained entry displaces none") {
  const auto names = [](const std::string& estimators, bool all_methods) {
    const host::Run run =
        api::run({.pipeline = host::parse_yaml("data: {values: {x: [1, 1], y: [2, 3]}}\n" + level +
                                                   "noise: {bound: 1}\nestimators: " + estimators,
                                               host::make_origin("test")),
                  .is_comparison = true,
                  .all_methods = all_methods});
    CHECK(run.warnings.empty());
    std::string list;
    for (const host::Outcome& outcome : run.outcomes) {
      if (const Value* method = outcome.step.options.values().find("method"))
        list += outcome.step.name + "=" + method->text() + " ";
    }
    return list;
  };
  CHECK(names("[ellipsoid, {plugin: polytope, prior: ellipsoid}]", false) ==
        "ellipsoid=eus polytope=fps polytope (default)=fps interval=exact ");
  CHECK(names("{plugin: ellipsoid, name: mine, options: {method: fps}}", true) ==
        "mine=fps polytope=fps polytope:eus=eus interval=exact interval:blocks=blocks "
        "interval:sliding=sliding ellipsoid=eus ellipsoid:recursive=recursive ");
}
