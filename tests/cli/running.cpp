// run, fit and compare.
#include <map>

#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

TEST_CASE("every example runs, and its sets hold the values that its data were simulated with") {
  const std::map<std::string, Vector> truths{{"calibration", {0.04, 0.25}},
                                             {"chain", {0.04, 0.25}},
                                             {"outliers", {0.04, 0.25}},
                                             {"heater", {0.9, 0.05, 2}},
                                             {"energy", {-0.9, 0.05, 2}},
                                             {"sensor-accuracy", {47, 0.012}},
                                             {"two-tanks", {0.15, 0.2, 0.16}},
                                             {"dead-time", {21, 35, 18, 120}},
                                             {"output-error", {-1.7, 0.74, 0.05, 0.03}},
                                             {"tracking", {0.9, 0.05, 2}},
                                             {"study", {-1.5, 0.7, 0.2, 0.1}},
                                             {"nazin-1", {0, 0}},
                                             {"nazin-2", {0.5, 0.5}},
                                             {"nazin-3", {1, 1}},
                                             {"ploix", {}},
                                             {"ragot-5-1", {5, 5}},
                                             {"ragot-5-2", {5, 5}},
                                             {"ragot-5-3", {5, 5}},
                                             {"ragot-5-4", {0.5, -0.2}}};
  const Workspace space;
  std::size_t count = 0;
  for (const auto& file : std::filesystem::recursive_directory_iterator(space.path(""))) {
    if (file.path().extension() != ".yaml") continue;
    ++count;
    const Vector& truth = truths.at(file.path().stem());
    const Value result =
        space.result("hullfit run " + file.path().string() + " --report report.html");
    CHECK_THAT(space.read("report.html"),
               Contains("<svg") && !Contains("could not be drawn") && !Contains("nan"));
    for (const Value& each : result.at("results").list()) {
      CAPTURE(file.path(), each.at("name").text());
      CHECK(each.at("status").text() == "ok");
      CHECK(each.at("training").at("outside").count() ==
            (file.path().stem() == "outliers" ? 2 : 0));
      for (std::size_t j = 0; j < truth.size(); ++j) CHECK(box_of(each)[j].contains(truth[j]));
    }
  }
  CHECK(count == truths.size());
}

TEST_CASE("fit finds the parameters, reads a pipe, and saves a pipeline that gives the same") {
  const Workspace space;
  const Box expected = box_of(entry(space.result("hullfit run calibration.yaml"), "polytope"));
  const std::string rest = " 'volts = gain*load + zero' --bound 0.01";
  CHECK(box_of(entry(space.result("cat data/load-cell.csv | hullfit fit -" + rest), "polytope")) ==
        expected);
  space.expect(0, "hullfit fit data/load-cell.csv" + rest + " --save-pipeline papers/saved.yaml");
  CHECK(box_of(entry(space.result("hullfit run papers/saved.yaml"), "polytope")) == expected);
  CHECK(entry(space.result("hullfit fit data/load-cell.csv" + rest +
                           " --set noise.regressors=0.01 --rows 1:9"),
              "interval")
            .at("training")
            .at("rows")
            .count() == 9);
}

TEST_CASE("compare groups by meaning, and says why a plugin does not run") {
  const Workspace space;
  const std::string table = space.expect(0, "hullfit compare heater.yaml").out;
  const std::size_t divide = table.find("Varying parameters");
  CHECK_THAT(table.substr(0, divide),
             Contains("polytope") && Contains("interval") && Contains("ellipsoid") &&
                 Contains("held-out rows outside") && !Contains("zonotope"));
  CHECK_THAT(table.substr(divide), Contains("parallelotope") && Contains("zonotope"));
  const Value result = space.result("hullfit compare two-tanks.yaml");
  CHECK(result.at("results").list().size() == 5);
  CHECK_THAT(result.at("refused").list().at(0).at("reason").text(), Contains("several outputs"));
}

TEST_CASE("an empty set exits 3, names the rows, and gives a bound that does fit") {
  const Workspace space;
  const std::string command = "hullfit run outliers.yaml --set noise.outliers=0";
  const Value conflict = entry(space.result(command, 3), "polytope").at("conflict");
  CHECK_THAT(conflict.at("rows").vector(), Catch::VectorContains(7.0));
  const std::string table = space.expect(3, command + " --report empty.html").out;
  const std::size_t start = table.find_first_of("0123456789", table.find("(noise.bound:"));
  const std::string bound = table.substr(start, table.find(')', start) - start);
  CHECK(std::stod(bound) == Approx(0.01 * conflict.at("scale").number()).epsilon(1e-4));
  space.expect(0, command + " --set noise.bound=" + bound);
  const Value found = space.result(command + " --set noise.bound=auto");
  CHECK(found.at("noise").at("bound").number() ==
        Approx(1.2 * 0.01 * conflict.at("scale").number()));
  CHECK_THAT(found.at("notes").list().at(0).text(), Contains("came from the data"));
}

TEST_CASE("auto leaves the outliers out of the bound") {
  const Value result = Workspace().result("hullfit run outliers.yaml --set noise.bound=auto");
  CHECK(result.at("auto_bound").at("least").number() == Approx(0.0085));
  CHECK(entry(result, "polytope").at("details").at("outliers").vector() == Vector{7, 18});
}

TEST_CASE("an unbounded set is a result with a warning") {
  const Finished run = Workspace().expect(0,
                                          "hullfit fit data/load-cell.csv 'volts = a*load + "
                                          "b*2*load + c' --bound 0.01 --json - --report r.html");
  const Value found = entry(host::parse_json(run.out, ""), "polytope");
  CHECK(found.at("status").text() == "unbounded");
  CHECK((found.at("lower").list()[0].is_null() && found.at("volume").is_null() &&
         box_of(found)[2].is_bounded()));
  CHECK_THAT(run.err, Contains("warning") && Contains("cannot tell a and b apart"));
}

TEST_CASE("two halves chained through a saved result give the answer of the whole") {
  const Workspace space;
  const std::string run = "hullfit run heater.yaml --set validate= ";
  space.expect(0, run + "--set 'data.rows=[1, 150]' --json first.json");
  const Value second =
      entry(space.result(
                run + "--set 'data.rows=[150, 300]' --set 'estimators.0.prior={file: first.json}'"),
            "polytope");
  check_near(box_of(second), box_of(entry(space.result(run), "polytope")), 1e-11);
  CHECK((second.at("tight").flag() && second.at("certified").flag()));
}

TEST_CASE("bad input exits 2 with the place, the cause and a way out") {
  const auto [arguments, message] = GENERATE(table<std::string, std::string>(
      {{"run none.yaml", "cannot read none.yaml"},
       {"run heater.yaml --data none.csv", "none.csv"},
       {"run heater.yaml --set noise.bound=-1", "cannot be negative"},
       {"run heater.yaml --set 'data.rows=[1, 999]'", "has only 300"},
       {"run heater.yaml --set 'prior.aa=[0, 1]'", "did you mean 'a'"},
       {"run heater.yaml --set derived.g=temp", "temp"},
       {"run heater.yaml --set estimators.0.plugin=politope", "did you mean 'polytope'"},
       {"run heater.yaml --set estimators.0.options.metod=eus", "did you mean 'method'"},
       {"run chain.yaml --set estimators.0.options.passes=0", "from 1 to"},
       {"run chain.yaml --set 'estimators.0={name: ellipsoid, plugin: zonotope}'", "varying"},
       {"run heater.yaml --set noise.regressors=0.1", "Plugins that accept it: interval"},
       {"run two-tanks.yaml --set estimators.0.plugin=parallelotope", "zonotope"},
       {"run outliers.yaml --set noise.outliers=25", "less than the 25 rows"},
       {"run heater.yaml --json data/heater.csv", "also an input"},
       {"run heater.yaml --report heater.yaml", "also an input"},
       {"run heater.yaml --jsn x", "did you mean '--json'"},
       {"run heater.yaml --threads 0", "--threads"},
       {"run", "PIPELINE is missing"},
       {"fit data/heater.csv 'temp = a*power'", "--bound"},
       {"fit data/heater.csv 'temp = a*powr' --bound 1",
        "'powr' is named nearly as the column 'power'"},
       {"plugins polytop", "did you mean 'polytope'"},
       {"plugin new Mine", "lower-case"},
       {"rn", "did you mean 'run'"}}));
  const Finished run = Workspace().expect(2, "hullfit " + arguments);
  CHECK_THAT(run.err, Contains(message));
  CHECK(run.out.empty());
}

TEST_CASE("a dry run writes nothing, and a full disk spares the earlier file") {
  const Workspace space;
  space.write("out/result.json", "earlier");
  CHECK_THAT(space.expect(0, "hullfit run heater.yaml --json out/result.json --dry-run").out,
             Contains("Would run polytope"));
  CHECK_THAT(space.expect(1, "ulimit -f 2; hullfit run heater.yaml --json out/result.json").err,
             Contains("cannot write out/result.json"));
  CHECK(space.read("out/result.json") == "earlier");
  CHECK(space.run("ls -A out").out == "result.json\n");
}

TEST_CASE("endless input ends in a message under a memory cap") {
  const Finished run = Workspace().expect(
      2, "ulimit -v 500000; yes 1,2,3,4,5,6,7,8,9 | hullfit fit - 'c1 = a*c2' --bound 1");
  CHECK_THAT(run.err, Contains("not enough memory"));
}

TEST_CASE("help, the version and inspect answer") {
  const Workspace space;
  CHECK_THAT(space.expect(0, "hullfit --version").out,
             Catch::Matches("hullfit \\d+\\.\\d+\\.\\d+\n"));
  for (const std::string command : {"run", "fit", "compare", "predict", "check", "inspect",
                                    "plugins", "plugin new", "plugin test", "schema"}) {
    CHECK_THAT(space.expect(0, "hullfit " + command + " --help").out,
               Contains("Usage: hullfit " + command));
    CHECK_THAT(space.expect(0, "cat \"$SOURCE/docs/hullfit.1\"").out, Contains(command));
  }
  CHECK_THAT(space.expect(0, "hullfit inspect - < data/heater.csv").out,
             Contains("power") && Contains("300"));
}
