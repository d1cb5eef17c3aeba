// What outsiders do, with an installed tree that has been moved.
#include <cli/helpers.hpp>

using namespace hullfit;
using namespace hullfit::testing;

namespace {

class Installation : public Workspace {
 public:
  Installation() {
    expect(0, "cmake --install \"$BUILD\" --prefix \"$PWD/first\" && mv first moved");
  }

  std::string script(const std::string& commands) const {
    return "set -e; PATH=$PWD/moved/bin:$PATH\n" + commands;
  }
  std::string output(const std::string& commands, int status = 0) const {
    return expect(status, script(commands)).out;
  }

  void build(const std::string& source, const std::string& folder,
             const std::string& settings = "") const {
    output("cmake -S " + source + " -B " + folder + " -DCMAKE_PREFIX_PATH=$PWD/moved " + settings +
           " && cmake --build " + folder);
  }
};

const Installation& installation() {
  static const Installation installed;
  return installed;
}

}  // namespace

TEST_CASE("a new plugin builds unchanged, passes its test and is compared with the bundled ones") {
  const Installation& tree = installation();
  CHECK_THAT(tree.output("hullfit plugins polytope"), Contains("moved/lib/hullfit/plugins"));
  tree.output(
      "hullfit plugin new mine; cd mine; cmake -B build; cmake --build build; ctest --test-dir "
      "build --no-tests=error");
  const Value result = tree.result(tree.script("hullfit compare mine/pipeline.yaml"));
  CHECK(result.at("results").list().size() == 7);
  check_within(box_of(entry(result, "polytope")), box_of(entry(result, "mine")));
  tree.output("hullfit plugin new mine", 2);
}

TEST_CASE("the frozen plugin works when built by clang or for this processor") {
  const auto [folder, settings] = GENERATE(table<std::string, std::string>(
      {{"clang", "-DCMAKE_CXX_COMPILER=clang++"}, {"native", "-DCMAKE_CXX_FLAGS=-march=native"}}));
  installation().build("\"$SOURCE/tests/fixtures/frozen-plugin\"", folder, settings);
  CHECK_THAT(installation().output("hullfit plugin test " + folder + "/frozen.so"),
             Contains("PASSED"));
}

TEST_CASE("the frozen plugin with a set type of its own still builds and passes") {
  installation().build("\"$SOURCE/tests/fixtures/frozen-diamond\"", "frozen-diamond");
  CHECK_THAT(installation().output("hullfit plugin test frozen-diamond/diamond.so"),
             Contains("PASSED"));
}

TEST_CASE("an outsider's set type is plotted, saved, checked against and used as a prior") {
  const Installation& tree = installation();
  tree.build("moved/share/hullfit/examples/diamond", "diamond");
  CHECK_THAT(tree.output("hullfit plugin test diamond/diamond.so"), Contains("PASSED"));
  const std::string run = "export HULLFIT_PLUGIN_PATH=diamond; hullfit run calibration.yaml ";
  tree.output(run + "--set estimators=diamond --json d.json --report d.html");
  CHECK_THAT(tree.read("d.html"),
             Contains("aria-label=\"gain and zero\"") && !Contains("could not be drawn"));
  const Value saved = entry(host::parse_json(tree.read("d.json"), ""), "diamond");
  CHECK(saved.at("set").at("type").text() == "diamond");

  const Matrix flagged = csv_rows(
      tree.output("hullfit check d.json data/load-cell-glitches.csv --plugin-path diamond", 3));
  REQUIRE(flagged.size() == 2);
  CHECK(Vector{flagged[0][0], flagged[1][0]} == Vector{7, 18});
  CHECK_THAT(tree.expect(2, tree.script("hullfit check d.json data/load-cell.csv")).err,
             Contains("'diamond' is not installed"));

  // One row alone leaves the gain unbounded.
  const Value chained = tree.result(tree.script(
      run +
      "--set 'data.rows=[1, 1]' --set 'estimators={plugin: polytope, prior: {file: d.json}}'"));
  check_near({box_of(entry(chained, "polytope"))[0]}, {box_of(saved)[0]}, 1e-12);
}

TEST_CASE("a user's own program calls the library") {
  installation().build("moved/share/hullfit/examples/library", "program");
  CHECK(installation().output("program/line_fit") ==
        "a in [1.5, 2.5]\nb in [0.5, 1.5]\ny(3) in [6, 8]\n");
  CHECK_THAT(installation().output("program/control_loop"), Contains("the plant has changed"));
}

TEST_CASE("the Debian package names its dependencies and runs the main job") {
  const Workspace space;
  space.expect(0,
               "cpack --config \"$BUILD/CPackConfig.cmake\" -B \"$PWD/deb\" && dpkg-deb -x "
               "deb/hullfit_*.deb root");
  CHECK_THAT(space.expect(0, "dpkg-deb -f deb/hullfit_*.deb Depends").out,
             Contains("libglpk") && Contains("libyaml-cpp") && Contains("libalglib") &&
                 Contains("libhdf5"));
  CHECK_THAT(
      space.expect(0, "root/usr/bin/hullfit run root/usr/share/hullfit/configs/heater.yaml").out,
      Contains("exact, certified"));
  CHECK(std::filesystem::exists(space.path("root/usr/share/man/man1/hullfit.1")));
}

TEST_CASE("the Octave functions find the program that they were installed with") {
  CHECK_THAT(installation().output(
                 "PATH=/usr/bin octave-cli -fqH --path moved/share/hullfit/octave --eval "
                 "\"hullfit_fit(struct('y', 1:2), 'y = a', 'bound', 1)\""),
             Contains("2 rows of the data"));
}
