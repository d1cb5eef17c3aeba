// predict and check.
#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

TEST_CASE("the steam generator's published prediction intervals") {
  // Voshchinin and Sotirov's data, as published by Zhilin.
  const Workspace space;
  space.write("steam.csv", "fuel,steam,eps\n12,128,6\n16,180,9\n20,230,11\n");
  space.write("new.csv", "fuel\n10\n15\n");
  space.expect(0, "hullfit fit steam.csv 'steam = b1 + b2*fuel' --bound eps --json steam.json");
  const std::string out = space.expect(0, "hullfit predict steam.json new.csv --noise-free").out;
  CHECK_THAT(out, Catch::StartsWith("row,steam_lower,steam_upper\n"));
  check_near(csv_rows(out).at(0), {1, 92.25, 112.75}, 1e-10);
  check_near(csv_rows(out).at(1), {2, 158.75, 174.125}, 1e-10);
  CHECK_THAT(space.expect(2, "hullfit predict steam.json new.csv").err,
             Contains("no column 'eps'"));
}

TEST_CASE("bands put back offsets and uneven bounds") {
  const Workspace space;
  space.write("fit.csv", "x,u,y\n1,100,103\n");
  space.write("new.csv", "x,u\n2,50\n");
  space.expect(0, "hullfit fit fit.csv 'y = a*x + u' --bound '[0, 1]' --json r.json");
  // 2 ≤ a ≤ 3.
  check_near(csv_rows(space.expect(0, "hullfit predict r.json new.csv").out).at(0), {1, 54, 57},
             1e-10);
  check_near(csv_rows(space.expect(0, "hullfit predict r.json new.csv --noise-free").out).at(0),
             {1, 54, 56}, 1e-10);
}

TEST_CASE("each plugin's saved result passes its own rows and finds the heater's fault") {
  const Workspace space;
  space.expect(0, "hullfit compare heater.yaml --set validate= --json all.json");
  for (const std::string name :
       {"polytope", "interval", "ellipsoid", "parallelotope", "zonotope"}) {
    CAPTURE(name);
    const std::string flag = " --estimator " + name;
    CHECK(space.expect(0, "hullfit check all.json data/heater.csv" + flag).out ==
          "row,temp,temp_lower,temp_upper\n");
    const std::string flagged =
        space.expect(3, "hullfit check all.json data/heater-fault.csv" + flag).out;
    CHECK(space.expect(3, "cat data/heater-fault.csv | hullfit check all.json -" + flag).out ==
          flagged);
    const Matrix bands =
        csv_rows(space.expect(0, "hullfit predict all.json data/heater-fault.csv" + flag).out);
    REQUIRE(bands.size() == 119);
    std::size_t early = 0;
    for (const Vector& row : csv_rows(flagged)) {
      const Vector& band = bands.at(static_cast<std::size_t>(row[0]) - 2);
      check_near(band, {row[0], row[2], row[3]}, 1e-10);
      CHECK_FALSE(Interval{band[1], band[2]}.contains(row[1]));
      early += row[0] < 81 ? 1 : 0;
    }
    CHECK(csv_rows(flagged).size() - early > 10);
    // Only a constant set guarantees no false alarm.
    if (name != "parallelotope" && name != "zonotope") CHECK(early == 0);
  }
}

TEST_CASE("check answers each line of a live pipe before the next is written") {
  const Workspace space;
  const Finished run = space.expect(0, R"(
    set -e
    hullfit run heater.yaml --json heater.json >/dev/null
    coproc hullfit check heater.json - --all
    answer() { read -r -t 60 line <&"${COPROC[0]}"; echo "$line"; }
    printf 'power,temp\n0,20\n0,20\n' >&"${COPROC[1]}"; answer; answer
    printf '0,25\n' >&"${COPROC[1]}"; answer
    printf '0,24.5\n' >&"${COPROC[1]}"; answer)");
  const Matrix rows = csv_rows(run.out);
  REQUIRE(rows.size() == 3);
  CHECK(Vector{rows[0][4], rows[1][4], rows[2][4]} == Vector{0, 1, 0});
}

TEST_CASE("a bad line on a pipe is named after the lines before it are answered") {
  const Workspace space;
  space.expect(0, "hullfit run calibration.yaml --json r.json");
  const std::string command = "printf 'load,volts\\n0,9\\n2,NA\\n4,9\\n' | hullfit check r.json -";
  const Finished run = space.expect(2, command);
  CHECK(csv_rows(run.out).size() == 1);
  CHECK_THAT(run.err, Contains("line 3") && Contains("volts"));
  CHECK(csv_rows(space.expect(3, command + " --missing skip").out).at(1).at(0) == 3);
}

TEST_CASE("the fit's column names serve for later files without a header") {
  const Workspace space;
  space.expect(0,
               "tail -n +3 data/load-cell.csv > bare.txt; hullfit fit bare.txt 'v = a*m + b' "
               "--names m,v --bound 0.01 --json r.json");
  CHECK_THAT(space.expect(0, "hullfit check r.json bare.txt").err, Contains("0 of 25 rows"));
  CHECK_THAT(space.expect(0, "hullfit check r.json - < bare.txt").err, Contains("0 of 25 rows"));
}

TEST_CASE("coupled outputs are checked jointly") {
  const Workspace space;
  space.write("corner.csv", "y1,y2\n-7.4,14.5\n");
  space.expect(0, "hullfit run papers/ragot-5-1.yaml --json coupled.json");
  space.expect(0,
               "hullfit run papers/ragot-5-1.yaml --json apart.json --set "
               "estimators.0.options.coupling=false");
  space.expect(3, "hullfit check coupled.json corner.csv");
  space.expect(0, "hullfit check apart.json corner.csv");
}
