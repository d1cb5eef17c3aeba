// `plugin test`: what it passes, what it catches, and the failing problem that it prints.
#include <hullfit/contract/exact_set.hpp>
#include <support/awkward.hpp>
#include <support/exact.hpp>

#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

/// Sets up a shell in which the library has the fault, which is NAME or NAME:SIZE.
std::string planting(const std::string& fault) {
  const std::size_t colon = fault.find(':');
  return "export FAULT=" + fault.substr(0, colon) +
         (colon == std::string::npos ? "" : " FAULT_SIZE=" + fault.substr(colon + 1)) + "; ";
}

std::string testing_of(const std::string& library) {
  return "hullfit plugin test \"$BUILD/tests/broken/" + library + "/" + library + ".so\"";
}

/// From `start` to the end of its line.
std::string line_from(const std::string& text, const std::string& start) {
  const std::size_t first = text.find(start);
  REQUIRE(first != std::string::npos);
  return text.substr(first, text.find('\n', first) - first);
}

/// Runs the test, saves its pipeline, and checks that its command shows the same fault again.
std::string failure_of(const Sandbox& space, const std::string& setup, const std::string& command) {
  const Finished first = space.run(setup + command);
  INFO(setup << first.out << first.err);
  REQUIRE(first.status == 1);
  REQUIRE_THAT(first.out, Contains("\ndata:"));
  space.write("failing.yaml", first.out.substr(first.out.find("\ndata:")));
  const Finished again = space.run(setup + line_from(first.out, "hullfit plugin test"));
  CHECK(again.status == 1);
  for (const char* start : {"FAILED", "expected:", "got:"})
    CHECK(line_from(again.out, start) == line_from(first.out, start));
  return first.out;
}

void check_caught(const std::string& library, const std::string& clause,
                  const std::vector<std::string>& faults) {
  const Sandbox space;
  for (const std::string& fault : faults) {
    INFO(fault);
    CHECK_THAT(failure_of(space, planting(fault), testing_of(library)),
               Contains("breaks the clause \"" + clause));
  }
}

}  // namespace

TEST_CASE("the reference's corners reach exactly as far as an exact simplex method says") {
  for (std::uint64_t seed = 0; seed < 140; ++seed) {
    CAPTURE(seed);
    Problem problem = awkward_problem(seed, 3);
    const std::size_t n = problem.parameter_count();
    // With so few rows it is unbounded.
    if (seed % 4 == 1) problem = problem.slice(0, 1 + n / 3);
    if (seed % 6 == 1)
      problem.set_regressor_bounds({n, Column::constant(0.01, problem.row_count())});
    if (seed % 5 == 2) problem.set_prior(Box(n, {-0.5, infinity}));
    const Matrix directions{Random(seed).gaussians(n), problem.regressor_row(0)};
    const contract::ExactSet set = contract::ExactSet::of(problem).value();
    const std::optional<Box> expected = exact_ranges(problem, directions);
    REQUIRE(set.is_empty() == !expected);
    if (expected) CHECK(Box{set.range(directions[0]), set.range(directions[1])} == *expected);
  }
}

TEST_CASE("the bundled plugins keep the contract") {
  const std::string name = GENERATE("polytope", "interval", "ellipsoid", "parallelotope",
                                    "zonotope", "paving", "output-error");
  CHECK_THAT(Workspace()
                 .expect(0, "hullfit plugin test \"$BUILD/lib/hullfit/plugins/" + name + ".so\"")
                 .out,
             Contains("PASSED") && !Contains("It declares") && !Contains("badly scaled"));
}

TEST_CASE("a sound method in plain floating point passes without a warning") {
  for (const std::string library : {"recursive", "misreading"})
    CHECK_THAT(Workspace().expect(0, testing_of(library)).out,
               Contains("PASSED") && !Contains("warning"));
}

TEST_CASE("one bound that is used for others is caught") {
  check_caught("recursive", "the set holds all",
               {"first-bound", "first-output-bound", "previous-bound", "small-bound:1e-5"});
  check_caught("misreading", "the set holds all",
               {"regressors-first-row", "regressors-first-column"});
}

TEST_CASE("each answer of a set is checked") {
  check_caught("recursive", "the set holds all",
               {"small-support:1e-4", "small-bounds:1e-4", "small-contains:1e-4"});
  check_caught("recursive", "the polyhedron holds",
               {"small-polyhedron:1e-4", "one-small-face:1e-3", "inexact-polyhedron"});
  check_caught("recursive", "support agrees", {"large-contains:0.5"});
  check_caught("recursive", "the outline covers", {"small-outline:1e-3", "swapped-outline"});
  check_caught("recursive", "the volume is",
               {"wrong-volume:1e-3", "wrong-volume:-0.5", "signed-volume", "volume-of-the-plane",
                "false-flat"});
  check_caught("recursive", "its points, cells",
               {"small-cover:1e-4", "attained-center", "explains-by-center"});
  check_caught("recursive", "the set survives", {"saved-as-floats"});
  check_caught("recursive", "empty and unbounded", {"wrong-conflict"});
  check_caught("misreading", "empty and unbounded", {"finite-for-infinite"});
}

TEST_CASE("a fault at another value of a numeric option is caught, and the value is named") {
  const auto [fault, options] = GENERATE(
      table<std::string, std::string>({{"second-pass", "options:\n      passes: 2\n"},
                                       {"second-pass-backward", "order: backward\n      passes: "},
                                       {"many-passes", "options:\n      passes: 100\n"},
                                       {"large-slack", "options:\n      slack: 0.01\n"}}));
  CHECK_THAT(failure_of(Sandbox(), planting(fault), testing_of("recursive")),
             Contains("the set holds all") && Contains(options));
}

TEST_CASE("a false tight is caught") {
  check_caught("recursive", "what is tight", {"tight", "tight-if-square"});
  check_caught("misreading", "what is tight",
               {"nearly-tight:1e-3", "constraints-ignored-yet-tight", "nonlinear-tight:0.02"});
}

TEST_CASE("certified may not rest on a margin") {
  check_caught("recursive", "what is certified",
               {"no-margin", "absolute-margin:1e-9", "absolute-margin:0.1", "relative-margin:1e-9",
                "relative-margin:1e-3", "width-margin:1e-3", "mixed-margin:1e-3"});
  check_caught("misreading", "what is certified", {"last-bit"});
  check_caught("never-rounds", "what is certified", {""});
}

TEST_CASE("misread outliers, constraints, nonlinear and output-error models are caught") {
  check_caught("misreading", "the set holds all",
               {"outliers-one-at-most", "outliers-by-row", "constraints-as-equalities",
                "nonlinear-small-bound", "nonlinear-one-piece", "nonlinear-exact-inputs",
                "oe-small-bound", "oe-as-equation-error"});
  check_caught("misreading", "its points, cells", {"oe-attained-corner"});
}

TEST_CASE("a crash comes with the problem that caused it") {
  CHECK_THAT(failure_of(Sandbox(), planting("crash"), testing_of("recursive")),
             Contains("it answers") && Contains("it crashed") && Contains("[p1, p2, p3]"));
}

TEST_CASE("an idle assumption, or a value at which it gives up, gets a warning") {
  const auto [library, fault, warning] = GENERATE(table<std::string, std::string, std::string>(
      {{"recursive", "idle-prior", "It declares a prior, but changing that changed no answer"},
       {"misreading", "constraints-ignored", "It declares constraints, but changing"},
       {"recursive", "gives-up", "With passes: 2 it fails on some problems: stalled"}}));
  CHECK_THAT(Workspace().expect(0, planting(fault) + testing_of(library)).out,
             Contains("warning: " + warning) && Contains("PASSED"));
}

TEST_CASE("the failing problem is small, and shows the fault in an ordinary run") {
  const Workspace space;
  const auto [library, fault] = GENERATE(table<std::string, std::string>(
      {{"unsound", ""}, {"recursive", "first-bound"}, {"recursive", "second-pass"}}));
  failure_of(space, planting(fault), testing_of(library));
  const std::string folder = "\"$BUILD/tests/broken/" + library + "\"";
  const Value result = host::parse_json(
      space.run(planting(fault) + "hullfit compare failing.yaml --json - --plugin-path " + folder)
          .out,
      "the output");
  CHECK(result.at("rows").count() <= 3);
  const Value own = entry(result, library);
  if (own.at("status").text() == "failed") {
    CHECK_THAT(own.at("message").text(), Contains("is wrong: it called the set empty"));
  } else {
    const Box exact = box_of(entry(result, "polytope"));
    CHECK(intersect(box_of(own), exact) != exact);
    CHECK(own.at("wrong").flag());
  }
}

TEST_CASE("the failing problem passes once the fault is mended, from any folder") {
  const Workspace space;
  space.expect(0, "mkdir \"it's mine\"; cp \"$BUILD/tests/broken/recursive/recursive.so\" it*/");
  const std::string out =
      failure_of(space, planting("small-polyhedron"), "hullfit plugin test it*/recursive.so");
  CHECK_THAT(space.expect(0, line_from(out, "hullfit plugin test")).out,
             Contains("PASSED") && Contains("in 1 run"));
  CHECK_THAT(space.expect(0, line_from(out, "hullfit run")).out, Contains("recursive"));
}

TEST_CASE("a user's own problem can be checked, if it is small") {
  const Workspace space;
  const std::string test = "hullfit plugin test \"$BUILD/lib/hullfit/plugins/polytope.so\" ";
  // These regressors are dependent as typed, though not as doubles.
  space.write("typed.yaml",
              "{data: {values: {a: [0.1, 0.7, 1.1], b: [0.3, 2.1, 3.3], y: [1, 7, 11]}},"
              " model: {output: y, regressors: [a, b]}, noise: {bound: 0.1}}");
  for (const char* file : {"calibration.yaml", "typed.yaml"})
    CHECK_THAT(space.expect(0, test + "--problem " + file).out, Contains("PASSED"));
  CHECK_THAT(space.expect(2, test + "--problem energy.yaml").err, Contains("refuses the problem"));
  CHECK_THAT(space.expect(2, test + "--problem typed.yaml --truth 1").err,
             Contains("2 parameters, but the truth has 1"));
  CHECK_THAT(space.expect(2, test + "--truth 1").err, Contains("--truth needs --problem"));
  space.write("wide.yaml",
              "{data: {values: {y: [1, 2, 3, 4, 5, 6, 7, 8]}},"
              " model: {arx: {output: y, na: 7}}, noise: {bound: 1}}");
  CHECK_THAT(space.expect(2, test + "--problem wide.yaml").err, Contains("at most 6 parameters"));
}
