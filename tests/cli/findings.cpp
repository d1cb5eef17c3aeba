#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

const std::string fit = "hullfit fit data/load-cell.csv 'volts = gain*load + zero' ";

std::string constant_from(const std::string& values, const std::string& rest) {
  return "data: {values: {y: " + values + "}}\nmodel: {parameters: c, equations: y = c}\n" + rest;
}

}  // namespace

TEST_CASE("every constant method has an estimate of its own set, beside least squares") {
  const Workspace space;
  space.write("p.yaml", constant_from("[0, 0, 0, 1]", "noise: {bound: 0.6}"));
  const Value result = space.result("hullfit compare p.yaml");
  check_near(result.at("least_squares").at("estimate").vector(), {0.25}, 1e-12);
  check_near(result.at("least_squares").at("standard_errors").vector(), {0.25}, 1e-12);
  for (const auto& [name, value] :
       {std::pair("polytope", 0.4), {"interval", 0.4}, {"ellipsoid", 0.25}})
    check_near(entry(result, name).at("estimate").vector(), {value}, 1e-12);
  CHECK(entry(result, "polytope").at("gap") == Value(0));
  CHECK(entry(result, "ellipsoid").at("gap").is_null());
  CHECK(entry(result, "zonotope").at("estimate").is_null());
  const std::string three = "--set 'estimators=[polytope, interval, ellipsoid]'";
  CHECK_THAT(space.expect(0, "hullfit run p.yaml " + three + " | tr -s ' '").out,
             Contains("c (estimate) 0.4 0.4 0.25 0.25 (s.e. 0.25)\n") &&
                 Contains("estimate misses 0 rows 0 rows 1 row\n"));
}

TEST_CASE("the ranges are of the values that the fit read") {
  const Workspace space;
  space.write(
      "p.yaml",
      "data: {values: {u: [1, 2, 3, 99, 5, 6], y: [-50, 2, 4, 6, ~, 10], z: [0, 0, 0, 0, 0, 0]}, "
      "rows: [1, 4]}\nmodel: {parameters: b, equations: 'y = b*u[k-1]'}\nnoise: {bound: 1}");
  CHECK(space.result("hullfit run p.yaml").at("ranges").at("u").vector() == Vector{1, 3});
  CHECK(space.result("hullfit run p.yaml").at("ranges").at("y").vector() == Vector{2, 6});
}

TEST_CASE("held-out rows that each fit can refute a model together") {
  const Workspace space;
  space.write("p.yaml", constant_from("[0, 0, 1.5, -1.5]", "validate: {rows: [3, 4]}"));
  for (const auto& [bound, consistent, words] :
       {std::tuple("1", false, "refute the fit"), {"1.5", true, "fit one value"}}) {
    const std::string command = std::string("hullfit run p.yaml --set noise.bound=") + bound;
    const Value validation = entry(space.result(command), "polytope").at("validation");
    CHECK(validation.at("outside") == Value(0));
    CHECK(validation.at("consistent") == Value(consistent));
    CHECK_THAT(space.expect(0, command).out, Contains(words));
  }
  const Value varying = space.result("hullfit run p.yaml --set estimators=zonotope");
  CHECK(entry(varying, "zonotope").at("validation").at("consistent").is_null());
}

TEST_CASE("auto says how far to trust its bound, and its result reopens") {
  const Workspace space;
  CHECK_THAT(space.expect(0, fit + "--bound auto").out,
             Contains("certified, but the bound is a guess, right about") &&
                 Contains("--confidence 0.95"));
  CHECK(space.result(fit + "--margin 2").at("auto_bound").at("margin") == Value(2));

  const Value result = space.result(fit + "--confidence 90% --shape uniform --outliers 5%");
  const Value& found = result.at("auto_bound");
  CHECK(found.at("confidence") == Value(0.9));
  CHECK(found.at("shape") == Value("uniform"));
  CHECK(found.at("approximate") == Value(std::vector<std::string>{"outliers"}));
  const double bound = found.at("least").number() * found.at("margin").number();
  CHECK(result.at("noise") == Value(Value::Map{{"outliers", 1}, {"bound", bound}}));
  space.expect(0,
               fit +
                   "--confidence 0.9 --shape uniform --outliers 1% --json r.json "
                   "--save-pipeline p.yaml && hullfit check r.json data/load-cell.csv && "
                   "hullfit run p.yaml && hullfit schema > schema.json && "
                   "/usr/bin/python3 \"$SOURCE/tests/cli/validate_schema.py\" schema.json p.yaml");
}

TEST_CASE("a margin with a confidence grows the stated accuracy too") {
  const Workspace space;
  const auto bound_with = [&](const std::string& more) {
    return space.result(fit + "--confidence 0.95 " + more).at("noise").at("bound").number();
  };
  CHECK(bound_with("--set noise.columns.volts=0.005") + 0.005 == Approx(bound_with("")));
}

TEST_CASE("a share or a confidence out of range is an error at its place") {
  const auto [flags, message] = GENERATE(table<std::string, std::string>(
      {{"--bound 1 --outliers 100%", "--outliers: noise.outliers is 100%, but a share must be"},
       {"--bound 1 --outliers=-1%", "--outliers: noise.outliers is -1%"},
       {"--bound 1 --outliers 0.01", "write 1%"},
       {"--confidence 95", "--confidence: noise.confidence is 95, but must be above 0"},
       {"--confidence 1", "at most 0.9999"},
       {"--confidence 0", "must be above 0"},
       {"--confidence 0.9 --margin 2", "excludes noise.margin"},
       {"--bound 1 --confidence 0.9", "only with 'bound: auto'"},
       {"--bound auto --shape cauchy", "--shape: noise.shape is 'cauchy'"}}));
  CHECK_THAT(Workspace().expect(2, fit + flags).err, Contains(message));
}

TEST_CASE("an infinite gain names its denominator") {
  const Value result = Workspace().result("hullfit run heater.yaml --set noise.bound=5");
  CHECK_THAT(entry(result, "polytope").at("notes").list().at(0).text(),
             Contains("gain is unbounded because its denominator (1 - a) can be zero"));
}
