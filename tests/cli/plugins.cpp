// Other people's libraries, and what is generated from declarations.
#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

std::string with_broken(const std::string& fault) {
  return " --plugin-path \"$BUILD/tests/broken/" + fault + "\"";
}

}  // namespace

TEST_CASE("a library that cannot be loaded is named, and the others still work") {
  const auto [fault, cause] =
      GENERATE(table<std::string, std::string>({{"not-a-plugin", "not a hullfit plugin"},
                                                {"wrong-abi", "ABI version 99"},
                                                {"newer-sdk", "upgrade hullfit"},
                                                {"unresolved", "undefined symbol"},
                                                {"duplicate", "duplicates"},
                                                {"throws-on-load", "no licence file"},
                                                {"crashes-on-load", "crashed"}}));
  const Finished run = Workspace().expect(0, "hullfit run calibration.yaml" + with_broken(fault));
  CHECK_THAT(run.err, Contains(fault + ".so was not loaded") && Contains(cause));
  CHECK_THAT(run.out, Contains("exact, certified"));
}

TEST_CASE("truncated and foreign files are named, and the working folder is never searched") {
  const Workspace space;
  space.write("more/text.so", "hello");
  space.expect(0, "head -c 20000 \"$BUILD/lib/hullfit/plugins/polytope.so\" > more/cut.so");
  const Finished run = space.expect(0, "HULLFIT_PLUGIN_PATH=more hullfit plugins");
  CHECK_THAT(run.err, Contains("cut.so was not loaded: the file is truncated") &&
                          Contains("text.so was not loaded: it is not a shared library"));
  CHECK(space.expect(0, "cd more; HULLFIT_PLUGIN_PATH=: hullfit plugins").err.empty());
}

TEST_CASE("a plugin that fails while running is named, and no other result is lost") {
  const auto [fault, cause] =
      GENERATE(table<std::string, std::string>({{"throws", "the matrix is singular"},
                                                {"throws-number", "not a std::exception"},
                                                {"nan", "NaN"},
                                                {"wrong-dimension", "dimension 3 for 2"},
                                                {"crashes", "crashed"},
                                                {"exits", "ended the process"}}));
  const std::string estimators = " --set 'estimators=[polytope, " + fault +
                                 ", ellipsoid, {plugin: interval, prior: " + fault + "}]'";
  const Value result =
      Workspace().result("cat data/load-cell.csv | hullfit run calibration.yaml --data -" +
                             estimators + with_broken(fault),
                         1);
  CHECK_THAT(entry(result, fault).at("message").text(), Contains(fault + ".so") && Contains(cause));
  CHECK(entry(result, "polytope").at("status").text() == "ok");
  CHECK(entry(result, "ellipsoid").at("status").text() == "ok");
  CHECK(entry(result, "interval").at("status").text() == "failed");
}

TEST_CASE("Ctrl-C stops even a plugin that never looks, and writes nothing") {
  const Workspace space;
  space.expect(130,
               "mkfifo log; hullfit run calibration.yaml --set estimators=hangs --json r.json" +
                   with_broken("hangs") +
                   " 2>log & exec 3<log; grep -q hanging <&3; kill -INT $!; wait $!");
  CHECK_FALSE(std::filesystem::exists(space.path("r.json")));
}

TEST_CASE("the option reference is what the plugins declare") {
  const Workspace space;
  INFO("to update it: hullfit plugins --markdown > docs/options.md");
  space.expect(0, "hullfit plugins --markdown | diff - \"$SOURCE/docs/options.md\"");
  CHECK_THAT(space.expect(0, "hullfit plugins ellipsoid").out,
             Contains("passes: an integer from 1 to 10000 (default: 1)"));
  CHECK(host::parse_json(space.expect(0, "hullfit plugins --json").out, "").list().size() == 7);
}

TEST_CASE("the schema accepts every example and refuses wrong keys and options") {
  const Workspace space;
  const std::string validate =
      "/usr/bin/python3 \"$SOURCE/tests/cli/validate_schema.py\" schema.json ";
  space.expect(0, "hullfit schema > schema.json && " + validate + "*.yaml papers/*.yaml");
  for (const char* change : {"s/bound:/bonud:/", "s/passes: 5/passes: 0/", "s/recursive/recurse/",
                             "s/plugin: polytope/plugin: cube/"}) {
    CHECK_THAT(space
                   .expect(1, "sed '" + std::string(change) + "' chain.yaml > bad.yml; " +
                                  validate + "bad.yml")
                   .err,
               Contains("ValidationError"));
  }
}
