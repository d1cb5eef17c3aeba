// Answers that must hold for the decimals as typed, each against its value worked out by hand.
#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

const std::string released = "\"$SOURCE/tests/fixtures/format-1-examples\"";

Value first(const Value& result) { return result.at("results").list().front(); }

}  // namespace

TEST_CASE("a row whose sign the doubles cannot tell is left out of a fit, and never flagged") {
  const Workspace space;
  space.write("d.csv",
              "x,z,y\n0.100000000000000001,0.100000000000000002,-1\n"
              "0.100000000000000002,0.100000000000000001,1\n2,1,1.05\n");
  const Value result = space.result("hullfit fit d.csv 'y = a*sign(x - z)' --bound 0.1");
  check_near(box_of(first(result)), {{0.95, 1.15}}, 1e-12);
  CHECK(first(result).at("tight") == Value(false));
  CHECK_THAT(result.at("notes").list().at(0).text(), Contains("2 rows, from data row 1"));
  space.expect(0,
               "hullfit fit d.csv 'y = a*sign(x - z)' --bound 0.1 --json r.json && "
               "hullfit check r.json d.csv");
}

TEST_CASE("finite ends beside dependent regressors are certified, under a one-sided prior too") {
  const Workspace space;
  space.write("d.csv", "x,w,y\n0.1,0.3,0.1\n0.7,2.1,0.7\n");
  const Value result = first(
      space.result("hullfit fit d.csv 'y = a*x + b*w' --bound 0.07 --set 'prior={a: [0, .inf]}' "
                   "--set 'derived={tenth: 0.1*a + 0.3*b, off: 0.1*a + 0.3000000000000000001*b}'"));
  CHECK((result.at("certified").flag() && result.at("tight").flag()));
  check_near(box_of(result), {{0, infinity}, {-infinity, 1.1 / 3}}, 1e-12);
  check_near(result.at("derived").at("tenth").vector(), {0.09, 0.11}, 1e-12);
  CHECK(result.at("derived").at("off").list().front().is_null());
}

TEST_CASE("dependent regressors give the bands that the release gave, from its file or a new one") {
  const Workspace space;
  const std::string name = GENERATE("polytope", "ellipsoid", "eus");
  space.expect(0, "cp " + released +
                      "/dependent* . && hullfit fit dependent.csv 'y = a*x + b*w + c*u + d*z + e' "
                      "--bound 0.1 --json new.json --set 'estimators=[polytope, ellipsoid, "
                      "{name: eus, plugin: polytope, options: {method: eus}}]'");
  const Matrix expected = csv_rows(space.read("dependent-" + name + ".csv"));
  space.write("apart.csv", "x,w,u,z\n0.1,0.31,0.7,1\n");
  for (const std::string file : {"dependent.json", "new.json"}) {
    CAPTURE(name, file);
    std::string predict = "hullfit predict --estimator " + name;
    predict.append(" ").append(file);
    const Matrix found = csv_rows(space.expect(0, predict + " dependent.csv").out);
    REQUIRE(found.size() == expected.size());
    for (std::size_t row = 0; row < found.size(); ++row)
      check_near(found[row], expected[row], 1e-12);
    CHECK(csv_rows(space.expect(0, predict + " apart.csv").out) ==
          Matrix{{1, -infinity, infinity}});
  }
}

TEST_CASE("a quintic in raw years has infinite ends and advice, and centred it is exact") {
  const Workspace space;
  std::string table = "x,y\n";
  for (int t = -5; t <= 5; ++t)
    table += std::to_string(2005 + t) + "," + std::to_string(t * t * t * t * t) + "\n";
  space.write("d.csv", table);
  const auto fit = [&](const std::string& x) {
    std::string equation = "y = c0";
    for (const std::string k : {"1", "2", "3", "4", "5"})
      equation.append(" + c").append(k).append("*").append(x).append("^").append(k);
    return first(space.result("hullfit fit d.csv '" + equation + "' --bound 0.5"));
  };
  const Value raw = fit("x");
  CHECK(box_of(raw) == Box(6));
  CHECK(raw.at("tight") == Value(false));
  CHECK_THAT(raw.at("notes").list().at(0).text(), Contains("Centre"));
  const Value centred = fit("(x - 2005)");
  CHECK(centred.at("tight") == Value(true));
  CHECK(box_of(centred)[5].contains(1));
}
