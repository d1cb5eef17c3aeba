// invert, against closed forms and against check on a fine grid.
#include <functional>
#include <iomanip>

#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

/// Leaves 1 ≤ a ≤ 2 in r.json, for a right side a·f(x) with f(1) = 1 and errors of up to 0.5.
void fit_gain(const Workspace& space, const std::string& equation) {
  space.write("fit.csv", "x,y\n1,1.5\n");
  space.expect(0, "hullfit fit fit.csv '" + equation + "' --bound 0.5 --json r.json");
}

Vector inverted(const Workspace& space, const std::string& reading, const std::string& within) {
  space.write("new.csv", "y\n" + reading + "\n");
  return csv_rows(space.expect(0, "hullfit invert r.json new.csv --for x --within " + within).out)
      .at(0);
}

void check_answer(const Vector& row, Interval exact, double pieces) {
  CAPTURE(row);
  CHECK((row.at(1) <= exact.lower && exact.upper <= row.at(2)));
  check_near(Vector{row[1], row[2]}, {exact.lower, exact.upper}, 1e-8 * exact.width());
  CHECK(row.at(3) == pieces);
}

struct Case {
  /// The pipeline but for its data, which have the columns x, u, y and z.
  std::string pipeline;
  std::function<double(double x, double u)> y;
};

std::string line_of(const Case& model, double x, double u, double error, double shown_x) {
  std::ostringstream line;
  line << std::setprecision(10) << shown_x << ',' << u << ',' << model.y(x, u) + error << ','
       << 2 * u - x + error << '\n';
  return line.str();
}

const auto parabola = [](double x, double) { return 1 + 2 * x - 0.5 * x * x; };
const auto plane = [](double x, double u) { return 2 * x + u; };

std::string pipeline_of(const std::string& parameters, const std::string& equations,
                        const std::string& noise = "bound: 0.1", const std::string& more = "") {
  return "model: {parameters: [" + parameters + "], equations: [" + equations + "]}\nnoise: {" +
         noise + "}\n" + more;
}

Case parabola_by(const std::string& noise, const std::string& more = "") {
  return {pipeline_of("a, b, c", "y = a + b*x + c*x^2", noise, more), parabola};
}

std::vector<Case> cases() {
  std::vector<Case> all{
      parabola_by("bound: 0.1"),
      parabola_by("bound: 0.1 + 0.02*abs(x)"),
      parabola_by("bound: [-0.1, 0.1 + 0.01*x^2]"),
      parabola_by("bound: 0.1, outliers: 2"),
      parabola_by("bound: 0.1, columns: {x: 0.03}"),
      parabola_by("bound: 0.1, columns: {y: 0.01*x^2}"),
      parabola_by("bound: 0.1, regressors: {c: 0.01*x^2}"),
      parabola_by("energy: 0.4"),
      {pipeline_of("a, b", "y - x^2 = a*sin(3*x)*u + b + exp(x/4)"),
       [](double x, double u) { return x * x + 4 * std::sin(3 * x) * u + 1 + std::exp(x / 4); }},
      {pipeline_of("a, b", "y = a*x/(x + 0.3001) + b"),
       [](double x, double) { return 5 * x / (x + 0.3001) + 1; }},
      {pipeline_of("a, b", "y = a*sign(x - 2.1001) + b*abs(x - 1)"),
       [](double x, double) { return (x > 2.1001 ? 1 : -1) + std::abs(x - 1); }},
      // Only a + b/10 is bounded.
      {pipeline_of("a, b, c", "y = a*x + b*0.1*x + c*u"), plane},
      // The outputs share their parameters, and conflict jointly before they do alone.
      {pipeline_of("a, b", "y = a*x + b*u, z = a*u - b*x"), plane}};
  for (const std::string plugin : {"interval", "ellipsoid", "parallelotope", "zonotope"})
    all.push_back(parabola_by("bound: 0.1", "estimators: [" + plugin + "]"));
  return all;
}

}  // namespace

TEST_CASE("invert gives the closed forms") {
  const Workspace space;
  // A reading of 8.5 needs 4 ≤ f(x) ≤ 9.
  fit_gain(space, "y = a*x");
  check_answer(inverted(space, "8.5", "-100 100"), {4, 9}, 1);
  check_answer(inverted(space, "-8.5", "-1e100 -1e-3"), {-9, -4}, 1);
  fit_gain(space, "y = a*x^2");
  check_answer(inverted(space, "8.5", "-10 10"), {-3, 3}, 2);
  check_answer(inverted(space, "8.5", "-10 1.9"), {-3, -2}, 1);
  check_answer(inverted(space, "3.5", "-10 10"), {-2, 2}, 2);
  check_answer(inverted(space, "0.5", "-10 10"), {-1, 1}, 1);
  // With −1 ≤ a ≤ 1, a piece as wide as the search must not blur its near end or the gap.
  space.write("fit.csv", "x,y\n1,0\n");
  space.expect(0, "hullfit fit fit.csv 'y = a*x^2' --bound 1 --json r.json");
  check_near(inverted(space, "5", "0 1e30"), {1, 2, 1e30, 1}, 1e-8);
  CHECK(inverted(space, "5", "-1e30 1e30").at(3) == 2);
  fit_gain(space, "y = a*sqrt(x)");
  check_answer(inverted(space, "8.5", "-100 100"), {16, 81}, 1);
  check_answer(inverted(space, "0.5", "-100 100"), {0, 1}, 1);
  fit_gain(space, "y = a/x");
  check_answer(inverted(space, "1.5", "-7 9"), {0.5, 2}, 1);
}

TEST_CASE("no pole, jump or edge of a domain adds a piece") {
  const Workspace space;
  fit_gain(space, "y = a*sign(x - 0.3)");
  CHECK(inverted(space, "0", "-5 5").at(3) == 1);
  space.write("fit.csv", "x,y\n1,15\n");
  space.expect(0, "hullfit fit fit.csv 'y = a*sign(x - 0.3)' --bound 0.5 --json r.json");
  CHECK(inverted(space, "7", "-5 5").at(3) == 0);
  // Terms of opposite signs, both infinite at zero.
  for (const std::string right : {"a/x + b/x^2", "a*log(x) + b*log(x)^2", "a*tan(x)"}) {
    CAPTURE(right);
    space.write("fit.csv", right == "a/x + b/x^2" ? "x,y\n1,0\n2,0.25\n"
                           : right == "a*tan(x)"  ? "x,y\n1,-2\n"
                                                  : "x,y\n2,1.17\n3,2.31\n");
    space.expect(0, "hullfit fit fit.csv 'y = " + right + "' --bound 0.01 --json r.json");
    const Vector row = inverted(space, right == "a/x + b/x^2" ? "-2" : "2", "-1.3 3");
    CHECK(row.at(3) == 2);
  }
}

TEST_CASE("invert keeps just the values that check does not flag") {
  const Case model = GENERATE(from_range(cases()));
  CAPTURE(model.pipeline);
  const Workspace space;
  const std::string header = "x,u,y,z\n";
  std::string training = header;
  for (int i = 0; i < 16; ++i)
    training += line_of(model, 0.25 * i, 1 + i % 3, 0.06 * std::sin(5.0 * i), 0.25 * i);
  space.write("fit.csv", training);
  space.write("p.yaml", "data: fit.csv\n" + model.pipeline);
  space.expect(0, "hullfit run p.yaml --json r.json");

  constexpr double step = 0.002;
  constexpr std::size_t points = 3501;
  const Vector truths{-0.8, 0.7, 2.05, 3.3};
  std::string readings = header;
  std::string grid = header;
  for (const double x : truths) {
    readings += line_of(model, x, 1.5, 0.03, 0);
    for (std::size_t i = 0; i < points; ++i)
      grid += line_of(model, x, 1.5, 0.03, -1.5 + step * static_cast<double>(i));
  }
  space.write("new.csv", readings);
  space.write("grid.csv", grid);
  const Matrix judged = csv_rows(space.expect(3, "hullfit check r.json grid.csv --all").out);
  const Matrix answers =
      csv_rows(space.expect(0, "hullfit invert r.json new.csv --for x --within -1.5 5.5").out);
  for (std::size_t row = 0; row < truths.size(); ++row) {
    Interval passed = empty_interval;
    double pieces = 0;
    for (std::size_t i = 0; i < points; ++i) {
      if (judged.at(row * points + i).back() == 1) continue;
      const double x = -1.5 + step * static_cast<double>(i);
      pieces += x - passed.upper > 1.5 * step ? 1 : 0;
      passed = hull(passed, {x, x});
    }
    const Vector& answer = answers.at(row);
    CAPTURE(answer, passed.lower, passed.upper);
    REQUIRE(pieces > 0);
    CHECK(Interval{-1e-12, step}.contains(passed.lower - answer.at(1)));
    CHECK(Interval{-1e-12, step}.contains(answer.at(2) - passed.upper));
    CHECK(answer.at(3) == pieces);
  }
}

TEST_CASE("invert reads lags of other columns, and answers a pipe as it does a file") {
  const Workspace space;
  space.expect(0,
               "hullfit run heater.yaml --json r.json; cut -d, -f3 data/heater.csv | sed 1d > t");
  const Finished run = space.expect(0, "hullfit invert r.json t --for power");
  CHECK_THAT(run.out, Catch::StartsWith("row,power_lower,power_upper,pieces\n2,"));
  CHECK_THAT(run.err, Contains("power[k-1]"));
  const Matrix truth = csv_rows(space.expect(0, "sed 1d data/heater.csv").out);
  const Matrix answers = csv_rows(run.out);
  const Matrix piped = csv_rows(space.expect(0, "cat t | hullfit invert r.json - --for power").out);
  REQUIRE(answers.size() == truth.size() - 1);
  for (std::size_t i = 0; i < answers.size(); ++i) {
    const Interval found{answers[i][1], answers[i][2]};
    CHECK(found.contains(truth[i][1]));
    // The noise alone leaves 2·0.2/0.05.
    CHECK(Interval{7.5, 11}.contains(found.width()));
    check_near(piped.at(i), answers[i], 1e-9);
  }
  CHECK_THAT(space.expect(2, "hullfit invert r.json t --for temp").err,
             Contains("several lags, as temp and temp[k-1]"));
}

TEST_CASE("invert searches around the training range, and says where that is not enough") {
  const Workspace space;
  space.write("fit.csv", "x,y\n10,10\n20,20\n");
  space.write("new.csv", "y\n15\n30\n99\n98\n");
  space.expect(0, "hullfit fit fit.csv 'y = a*x' --bound 0.1 --json r.json");
  const Finished run = space.expect(0, "hullfit invert r.json new.csv --for x");
  CHECK_THAT(run.out, Contains(",30,1\n3,nan,nan,0\n4,nan,nan,0\n"));
  CHECK_THAT(run.err, Contains("row 2 reaches an end of the search, 0 to 30") &&
                          Contains("row 3 has no answer") && !Contains("row 4") &&
                          Contains("2 of 4 rows had no answer") &&
                          Contains("3 of 4 rows extrapolated"));
  CHECK(space.expect(0, "hullfit invert r.json new.csv --for x --rows 1:1").err.empty());

  const auto fault = [&](const std::string& flags) {
    return space.expect(2, "hullfit invert r.json new.csv " + flags).err;
  };
  CHECK_THAT(fault(""), Contains("--for is missing"));
  CHECK_THAT(fault("--for a"), Contains("'a' is a parameter") && Contains("it reads y and x"));
  CHECK_THAT(fault("--for w"), Contains("'w' is not a column that the model reads"));
  CHECK_THAT(fault("--within 1 --for x"), Contains("--within LOW HIGH"));
  CHECK_THAT(fault("--for x --within -1 -2"), Contains("LOW below HIGH"));
  CHECK_THAT(fault("--for x --within 0 big"), Contains("'big'"));
  CHECK_THAT(fault("--for x --within 0 1 --within 0 2"), Contains("twice"));
  CHECK_THAT(fault("--for y"), Contains("no column 'x'"));

  const std::string old =
      "hullfit invert \"$SOURCE/tests/fixtures/format-1-examples/calibration.json\" "
      "data/load-cell.csv --for load";
  CHECK_THAT(space.expect(2, old).err,
             Contains("without the training range") && Contains("--within"));
  CHECK(csv_rows(space.expect(0, old + " --within -10 100").out).size() == 25);
}

TEST_CASE("predict and check warn once that they extrapolate, and count the rows") {
  const Workspace space;
  space.write("fit.csv", "x,y\n10,0\n20,10\n15,20\n");
  space.expect(0, "hullfit fit fit.csv 'y = a*x[k-1]' --bound 0.1 --json r.json");
  space.write("new.csv", "x,y\n10,0\n21,10\n20,21\n9,20\n50,9\n");
  for (const char* command : {"predict r.json new.csv", "check r.json - < new.csv"}) {
    CHECK_THAT(space.expect(0, std::string("hullfit ") + command).err,
               Contains("row 3 extrapolates: 'x' is outside its training range, 10 to 20") &&
                   !Contains("row 5") && Contains("2 of 4 rows extrapolated"));
  }
  CHECK(space.expect(0, "hullfit predict r.json fit.csv").err.empty());
  // Across the parts of a long stream.
  CHECK_THAT(space
                 .expect(0,
                         "(echo x; seq 200000 | sed 's/.*7$/30/; t; s/.*/15/') | hullfit predict "
                         "r.json - > /dev/null")
                 .err,
             Contains("row 8 ") && Contains("20000 of 199999 rows"));
}
