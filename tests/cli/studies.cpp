#include <map>

#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

using Line = std::map<std::string, std::string>;

std::vector<std::string> cells_of(const std::string& line) {
  std::vector<std::string> cells(1);
  bool is_quoted = false;
  for (const char letter : line) {
    if (letter == '"') {
      is_quoted = !is_quoted;
    } else if (letter == ',' && !is_quoted) {
      cells.emplace_back();
    } else {
      cells.back() += letter;
    }
  }
  return cells;
}

std::vector<Line> lines_of(const std::string& csv) {
  std::istringstream stream(csv);
  std::string text;
  std::getline(stream, text);
  const std::vector<std::string> names = cells_of(text);
  std::vector<Line> lines;
  while (std::getline(stream, text)) {
    const std::vector<std::string> cells = cells_of(text);
    REQUIRE(cells.size() == names.size());
    Line& line = lines.emplace_back();
    for (std::size_t i = 0; i < names.size(); ++i) line[names[i]] = cells[i];
  }
  return lines;
}

double width_of(const Line& line, const std::string& name) {
  return std::stod(line.at(name + "_upper")) - std::stod(line.at(name + "_lower"));
}

/// With x = 1 … 12 and no outputs in `x.csv`, and a straight line on it in `line.yaml`.
class Studies : public Workspace {
 public:
  Studies() {
    write("x.csv", "x\n1\n2\n3\n4\n5\n6\n7\n8\n9\n10\n11\n12\n");
    write("line.yaml",
          "data: x.csv\nmodel: {parameters: [a, b], equations: y = a*x + b}\nnoise: {bound: 0.1}\n"
          "study:\n  truth: {a: 2, b: 1}\n  seeds: 3\n");
  }

  std::vector<Line> runs(const std::string& words) const {
    return lines_of(expect(0, "hullfit study " + words + " --csv -").out);
  }
};

const std::string broken = " --plugin-path $BUILD/tests/broken/";

}  // namespace

TEST_CASE("a study's widths follow the law of the extreme errors, on any number of cores") {
  const Studies space;
  space.write("mean.yaml",
              "data: x.csv\nmodel: {parameters: m, equations: y = m}\n"
              "study: {truth: {m: 5}, seeds: 400, vary: {noise.bound: [0.5, 1]}}\n");
  const std::string csv = space.expect(0, "hullfit study mean.yaml --threads 3 --csv -").out;
  CHECK(
      csv.starts_with("noise.bound,seed,estimator,status,holds_truth,m_lower,m_upper,volume,"
                      "seconds\n0.5,1,polytope,ok,true,"));
  std::vector<Line> lines = lines_of(csv);
  std::vector<Line> alone = space.runs("mean.yaml --threads 1");
  REQUIRE(lines.size() == 800);
  double mean = 0;
  for (std::size_t i = 0; i < 400; ++i) {
    mean += width_of(lines[i], "m") / 400;
    REQUIRE(width_of(lines[400 + i], "m") == Approx(2 * width_of(lines[i], "m")).epsilon(1e-6));
  }
  // The width is 2ε less the range of 12 uniform errors, so width/2ε has the law Beta(2, 11).
  CHECK(mean == Approx(2.0 / 13).margin(3.3 * std::sqrt(22.0 / (169 * 14) / 400)));
  for (auto* each : {&lines, &alone}) {
    for (Line& line : *each) line.erase("seconds");
  }
  CHECK(lines == alone);
}

TEST_CASE("a sweep of measured data gives what run does at each point") {
  const Studies space;
  const std::vector<Line> lines = space.runs(
      "heater.yaml --set 'study.vary={noise.bound: [0.01, 0.3], data.rows: [[1, 50], [1, 250]]}'");
  REQUIRE(lines.size() == 4);
  CHECK(lines[0].at("status") == "empty");
  CHECK(lines[0].at("a_lower") == "nan");
  const Line& last = lines[3];
  CHECK((last.at("data.rows") == "[1, 250]" && last.at("holds_truth").empty()));
  const Value alone = entry(
      space.result("hullfit run heater.yaml --set noise.bound=0.3 --set 'data.rows=[1, 250]'"),
      "polytope");
  CHECK(std::stod(last.at("b_lower")) == box_of(alone)[1].lower);
  CHECK(std::stod(last.at("volume")) == Approx(alone.at("volume").number()));
  CHECK(width_of(last, "gain") > 0);
}

TEST_CASE("every bundled constant method holds the truth, with the errors at their bounds too") {
  const Studies space;
  const std::string words = GENERATE(
      as<std::string>(), "line.yaml --all-methods", "line.yaml --set noise.outliers=2",
      "line.yaml --set 'noise={energy: 0.3}'",
      "line.yaml --set 'noise={columns: {x: 0.01, y: 0.01*y}}'",
      "line.yaml --set 'constraints=a + b = 1' --set 'study.truth={a: 0.3, b: 0.7}'",
      "line.yaml --set 'model.equations=log(y) = a*exp(-b*x/5)' --set 'prior.b=[0, 2]'",
      "line.yaml --set 'model={oe: {output: y, input: x, nf: 1, nb: 1}}' --set 'study.truth={f1: "
      "-0.5, b1: 1}' --set 'estimators={plugin: output-error, options: {budget: 2}}'");
  const std::vector<Line> lines =
      space.runs(words + " --set 'study.vary={study.errors: [gaussian, corners]}'");
  CHECK(lines.size() >= 6);
  for (const Line& line : lines) {
    CAPTURE(words, line);
    const std::string& name = line.at("estimator");
    if (name == "zonotope" || name == "parallelotope" || line.at("status") == "refused") continue;
    CHECK(line.at("holds_truth") == "true");
  }
}

TEST_CASE("a run that goes wrong is a line of the study") {
  const Studies space;
  const Finished run = space.expect(
      0,
      "hullfit study line.yaml --csv runs.csv --set 'estimators=[crashes, polytope, exits, throws, "
      "unsound]' "
      "--set 'study.vary={noise.outliers: [0, 1], data.rows: [[1, 12], [1, 99]]}'" +
          broken + "crashes" + broken + "exits" + broken + "throws" + broken + "unsound");
  const std::vector<Line> lines = lines_of(space.read("runs.csv"));
  CHECK(lines.size() == 60);
  for (const Line& line : lines) {
    CAPTURE(line);
    const std::string& name = line.at("estimator");
    CHECK(line.at("status") == (line.at("data.rows") == "[1, 99]"  ? "failed"
                                : name == "polytope"               ? "ok"
                                : line.at("noise.outliers") == "1" ? "refused"
                                : name == "unsound"                ? "ok"
                                                                   : "failed"));
    CHECK(line.at("holds_truth").empty() == (line.at("status") != "ok"));
  }
  CHECK_THAT(run.out, Contains("Segmentation") && Contains("singular") && Contains("3 failed") &&
                          !Contains("chatter"));
  CHECK_THAT(run.err, Contains("12 of 12 data sets"));
}

TEST_CASE("a method that cuts the truth off is named") {
  const Studies space;
  const Finished run = space.expect(
      0,
      "hullfit study line.yaml --set study.seeds=300 --set 'estimators=[polytope, unsound]' "
      "--set 'data.rows=[1, 3]' --set study.errors=corners" +
          broken + "unsound");
  CHECK_THAT(run.out,
             Contains("unsound is wrong") && !Contains("polytope is wrong") && Contains("300/300"));
}

TEST_CASE("unbounded and empty sets stay in the medians, and users' text stays text") {
  const Studies space;
  space.expect(0,
               R"(hullfit study heater.yaml --latex t.tex --svg f.svg --report r.html --csv r.csv )"
               R"(--set 'estimators={plugin: polytope, name: "=<b>&_%\\x$"}' )"
               R"(--set 'study.vary={data.rows: [[1, 3], [1, 200]], noise.bound: [0.01]}')");
  CHECK_THAT(space.read("t.tex"), Contains(R"(=$<$b$>$\&\_\%$\backslash$x\$ & unbounded &)") &&
                                      Contains(R"(& $\infty$ &)") &&
                                      Contains("& empty & 0 & 0 & 0 &"));
  CHECK_THAT(space.read("r.csv"), Contains(",'=<b>") && Contains(",-inf,inf,"));
  for (const char* file : {"f.svg", "r.html"})
    CHECK_THAT(space.read(file), !Contains("<b>") && Contains("=&#60;b&#62;&#38;") &&
                                     Contains(">∞<") && Contains("Measured data"));
  space.expect(0, "python3 -c 'import xml.dom.minidom as x; x.parse(\"f.svg\")'");
}

TEST_CASE("a study's bad input is named before any work") {
  const Studies space;
  const auto [words, message] = GENERATE(table<std::string, std::string>(
      {{"typo.yaml", "typo.yaml:7:10: unknown key 'bund' in noise; did you mean 'bound'?"},
       {"heater.yaml", "a study needs study.truth or study.vary"},
       {"line.yaml --set 'study.vary={prior.c: [[0, 1]]}'", "'c' is not a parameter"},
       {"line.yaml --set 'estimators=[polytope]' --set "
        "'study.vary={estimators.polytope.options.budge: [1]}'",
        "did you mean 'budget'?"},
       {"line.yaml --set 'study.vary={noise: {bound: [1]}}'", "written with a dot"},
       {"line.yaml --set study.truth.b=", "no value for the parameter 'b'"},
       {"line.yaml --set study.truth.c=1", "'c' is not a parameter"},
       {"line.yaml --set study.truth= --set 'study.vary={noise.bound: 1}'",
        "only with study.truth"},
       {"line.yaml --set noise.bound=auto", "'auto' gives them no size"},
       {"line.yaml --set 'prior.a=[3, 4]'", "the truth a = 2 lies outside its prior"},
       {"line.yaml --set 'constraints=a <= b'", "breaks the constraint"},
       {"line.yaml --csv x.csv", "x.csv"},
       {"line.yaml --svg nowhere/f.svg", "nowhere"}}));
  space.write("typo.yaml", space.read("line.yaml") + "  vary: {noise.bund: [1, 2]}\n");
  CHECK_THAT(space.expect(2, "hullfit study " + words).err,
             Contains(message) && !Contains("done in"));
}

TEST_CASE("Ctrl-C ends a study and its workers, and leaves the files as they were") {
  const Studies space;
  space.write("runs.csv", "old");
  // The pipe closes only when the last worker has gone.
  const Finished run = space.run(
      "set -m; mkfifo log; hullfit study line.yaml --csv runs.csv --set estimators=hangs" + broken +
      "hangs 2> log & exec 3< log; while read -r line <&3 && [[ $line != *hanging ]]; do :; done; "
      "kill -INT $!; cat <&3; wait $!");
  CHECK(run.status == 130);
  CHECK_THAT(run.out, Contains("interrupted"));
  CHECK(space.read("runs.csv") == "old");
}
