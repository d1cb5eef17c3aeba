// `hullfit track`, on the simulated heater whose gain falls at row 81, which shows at 92.
#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

/// Where tracking.yaml reads the record with the fault.
struct Heater : Workspace {
  Heater() { expect(0, "sed -i s,data/heater.csv,data/heater-fault.csv, tracking.yaml"); }
};

const std::string track = "hullfit track tracking.yaml ";
/// A single parameter that each row measures.
const std::string level =
    "{data: level.csv, model: {parameters: [a], equations: y = a}, "
    "noise: {bound: 1}}";

/// The numbers of each line; a conflict adds a 1.
Matrix lines_of(std::string csv) {
  for (std::size_t at = 0; (at = csv.find("conflict")) != std::string::npos;)
    csv.replace(at, 8, "1");
  return csv_rows(csv);
}

Box box_in(const Vector& line) {
  Box box;
  for (std::size_t j = 1; j + 1 < line.size(); j += 2) box.push_back({line[j], line[j + 1]});
  return box;
}

}  // namespace

TEST_CASE("track finds the fault, and its lines are those of runs on the window") {
  const Heater space;
  const Finished run = space.expect(3, track + "--set 'derived.gain=b/(1 - a)'");
  CHECK(run.out.starts_with(
      "row,a_lower,a_upper,b_lower,b_upper,c_lower,c_upper,gain_lower,gain_upper,event\n2,"));
  CHECK_THAT(run.err, Contains("1 conflict"));
  const Matrix lines = lines_of(space.expect(3, track).out);
  REQUIRE(lines.size() == 119);
  for (const Vector& line : lines) CHECK((line.size() == 8) == (line[0] == 92));
  for (const auto& [rows, last] :
       {std::pair("[1, 30]", 30), {"[20, 80]", 80}, {"[91, 120]", 120}}) {
    const Value fit =
        space.result("hullfit run tracking.yaml --set 'data.rows=" + std::string(rows) + "'");
    check_near(box_in(lines[last - 2]), box_of(entry(fit, "polytope")), 1e-9);
    CHECK_THAT(fit.at("notes").list().back().text(), Contains("hullfit track"));
  }
  const Matrix piped =
      lines_of(space.expect(3, "cat data/heater-fault.csv | " + track + "--data -").out);
  REQUIRE(piped.size() == lines.size());
  for (std::size_t i = 0; i < lines.size(); ++i) check_near(piped[i], lines[i], 1e-9);
}

TEST_CASE("--every keeps the conflicts and the last row, and rows limit a pipe too") {
  const auto rows_of = [](const std::string& script, int status) {
    Vector rows;
    for (const Vector& line : lines_of(Heater().expect(status, script).out))
      rows.push_back(line[0]);
    return rows;
  };
  CHECK(rows_of(track + "--every 50", 3) == Vector{50, 92, 100, 120});
  CHECK(rows_of(track + "--every 50 --set track.on_conflict=stop", 3) == Vector{50, 92});
  CHECK(rows_of(track + "--set 'data.rows=[5, 8]'", 0) == Vector{6, 7, 8});
  CHECK(rows_of(track + "--set 'data.rows=[5, 8]' --data - < data/heater-fault.csv", 0) ==
        Vector{6, 7, 8});
}

TEST_CASE("each line is answered before the next is sent, and Ctrl-C saves the set") {
  const Heater space;
  space.write("level.yaml", level);
  const Finished run = space.expect(130, R"sh(
    mkfifo in out
    hullfit track level.yaml --data - --json r.json --report r.html <in >out &
    exec 3>in 4<out
    answer() { read -t 60 line <&4; echo "$line"; }
    printf 'y\n5\n' >&3; answer; answer
    echo 5.5 >&3; answer
    kill -INT $!; wait $!)sh");
  REQUIRE(lines_of(run.out).size() == 2);
  check_near(lines_of(run.out)[1], {2, 4.5, 6}, 1e-12);
  check_near(box_of(entry(host::parse_json(space.read("r.json"), ""), "polytope")), {{4.5, 6}},
             1e-12);
  CHECK_THAT(space.read("r.html"), Contains("tracked to row 2") && Contains("No conflict"));
}

TEST_CASE("a saved set carries on as the next run's prior") {
  const Heater space;
  const std::string endless = track + "--set track.window= ";
  const std::string plugin = GENERATE("polytope", "ellipsoid, options: {method: recursive}");
  const Matrix first = lines_of(
      space
          .expect(0, endless +
                         "--set 'data.rows=[1, 40]' --json r.json --set 'estimators={plugin: " +
                         plugin + "}'")
          .out);
  check_near(box_of(host::parse_json(space.read("r.json"), "").at("results").list().front()),
             box_in(first.back()), 1e-9);
  const std::string resume = "--set 'estimators={plugin: polytope, prior: {file: r.json}}' ";
  const Matrix second =
      lines_of(space.expect(3, endless + resume + "--set 'data.rows=[40, 120]'").out);
  const Matrix whole = lines_of(space.expect(3, endless).out);
  for (const Vector& line : second) {
    const Box unbroken = box_in(whole[static_cast<std::size_t>(line[0]) - 2]);
    check_within(unbroken, box_in(line), 1e-9);
    if (plugin == "polytope" || line[0] >= 92) check_near(box_in(line), unbroken, 1e-8);
  }
  check_within(box_in(second.front()), box_in(first.back()), 1e-9);
  space.expect(3, "hullfit check r.json data/heater-fault.csv");
}

TEST_CASE("a saved prior drifts and leaves the window, while the stated prior stays") {
  const Heater space;
  space.write("level.yaml", level);
  space.write("level.csv", "y\n4.25\n5.75\n");
  space.expect(0, "hullfit track level.yaml --json r.json");
  space.write("level.csv", "y\n5\n5\n5\n");
  const std::string plugin = GENERATE("polytope", "interval");
  const std::string resume =
      "hullfit track level.yaml --set 'prior.a=[4.55, 9]' --set "
      "'estimators={plugin: " +
      plugin + ", prior: {file: r.json}}' ";
  const Matrix drifting = lines_of(space.expect(0, resume + "--set track.drift=0.125").out);
  check_near(drifting.at(0), {1, 4.625, 5.375}, 1e-12);
  check_near(drifting.at(2), {3, 4.55, 5.625}, 1e-12);
  const Matrix sliding = lines_of(space.expect(0, resume + "--set track.window=3").out);
  check_near(sliding.at(1), {2, 4.75, 5.25}, 1e-12);
  check_near(sliding.at(2), {3, 4.55, 6}, 1e-12);
}

TEST_CASE("a bad line ends the track, with all before it answered and saved") {
  const Heater space;
  space.write("level.yaml", level);
  const std::string feed =
      "printf 'y\\n5\\n5.5\\nNA\\n5.25\\n' | hullfit track level.yaml --data - ";
  const Finished run = space.expect(2, feed + "--json r.json");
  CHECK_THAT(run.err, Contains("data row 3"));
  CHECK(lines_of(run.out).size() == 2);
  CHECK(host::parse_json(space.read("r.json"), "").at("track").at("row").count() == 2);
  const Finished skipping = space.expect(0, feed + "--set data.missing=skip --set track.window=2");
  CHECK_THAT(skipping.err, Contains("1 row skipped"));
  check_near(lines_of(skipping.out).at(2), {4, 4.25, 6.25}, 1e-12);
}

TEST_CASE("a stream may have a preamble, text columns, and signals that look ahead") {
  const Heater space;
  space.write("ahead.yaml",
              "{signals: {step: 'y[k+1] - y'}, model: {parameters: [a], equations: step = a}, "
              "noise: {bound: 1}, track: {window: 2}}");
  space.write("log.txt", "logger ready\nstate y\nidle 0\nbusy 5\nbusy 10.5\nbusy 16.5\n");
  const Matrix lines = lines_of(space.expect(0, "hullfit track ahead.yaml --data - <log.txt").out);
  REQUIRE(lines.size() == 3);
  check_near(lines[0], {1, 4, 6}, 1e-12);
  check_near(lines[2], {3, 5, 6.5}, 1e-12);
}

TEST_CASE("a nonlinear model is refitted, and cannot drift") {
  const Heater space;
  // Simulated: the rate falls from 0.5 to 0.2 at row 41, where no batch of a stream ends.
  space.expect(0, R"sh(awk 'BEGIN { print "t,y"; for (k = 1; k <= 50; k++)
    printf "%d,%.3f\n", k % 4, 2*exp(-(k <= 40 ? 0.5 : 0.2)*(k % 4)) + 0.04*sin(k*k) }' >decay.csv)sh");
  space.write("decay.yaml",
              "{data: {file: decay.csv}, model: {parameters: [a, r], equations: y = a*exp(-r*t)}, "
              "noise: {bound: 0.05}, prior: {a: [0, 9], r: [0, 3]}, track: {window: 12}}");
  const std::string follow = "hullfit track decay.yaml --data - <decay.csv ";
  const Matrix lines = lines_of(space.expect(3, follow + "--json r.json").out);
  REQUIRE(lines.size() == 50);
  for (const Vector& line : lines) {
    CHECK((line.size() == 6) == (line[0] == 41));
    CHECK(box_in(line)[1].contains(line[0] <= 40 ? 0.5 : 0.2));
  }
  const Box fitted =
      box_of(entry(space.result("hullfit run decay.yaml --set 'data.rows=[27, 38]'"), "paving"));
  check_within(box_in(lines[37]), fitted, 0.02);
  check_within(fitted, box_in(lines[37]), 0.02);
  const Matrix resumed =
      lines_of(space
                   .expect(0,
                           "hullfit track decay.yaml --set 'data.rows=[50, 50]' --set "
                           "'estimators={plugin: paving, prior: {file: r.json}}'")
                   .out);
  check_within(box_in(resumed.at(0)), box_in(lines.back()), 1e-9);
  CHECK_THAT(space.expect(2, follow + "--set track.drift=0.1").err, Contains("not linear"));
}

TEST_CASE("an output-error model is refitted within a prior on its poles") {
  const Heater space;
  // Simulated: w = 0.6·w[k-1] + 2·u[k-1], read within 0.04.
  space.expect(0, R"sh(awk 'BEGIN { print "u,y"; for (k = 1; k <= 40; k++) {
    w = 0.6*w + 2*u; u = k*k % 7 - 2; printf "%d,%.3f\n", u, w + 0.04*sin(k*k) } }' >plant.csv)sh");
  space.write("plant.yaml",
              "{data: {file: plant.csv}, model: {oe: {output: y, input: u, nb: 1, nf: 1, nk: 1}}, "
              "noise: {bound: 0.05}, prior: {f1: [-1, 1]}, track: {window: 15}}");
  const std::string follow = "hullfit track plant.yaml --data - <plant.csv ";
  const Matrix lines = lines_of(space.expect(0, follow + "--json r.json").out);
  REQUIRE(lines.size() == 39);
  for (const Vector& line : lines) check_within({{-0.6, -0.6}, {2, 2}}, box_in(line));
  const Box fitted = box_of(
      entry(space.result("hullfit run plant.yaml --set 'data.rows=[25, 40]'"), "output-error"));
  check_within(box_in(lines.back()), fitted, 0.05);
  check_within(fitted, box_in(lines.back()), 0.05);
  CHECK_THAT(space.expect(2, follow + "--set prior=").err, Contains("cannot bound f1"));
  CHECK_THAT(space.expect(2, follow + "--set track.drift=0.1").err, Contains("cannot drift"));
}

TEST_CASE("the report of a long track stays small, and keeps names as text") {
  const Heater space;
  space.write("level.yaml", level);
  space.expect(3,
               "(echo y; yes 1 | head -n 3000; yes 9 | head -n 2000) | hullfit track level.yaml "
               "--data - --every 999 --report r.html --set 'derived={<b>: 2*a}' >/dev/null");
  const std::string page = space.read("r.html");
  CHECK_THAT(page, Contains("By row 3001,") && Contains("of 16 rows") && !Contains("<b>"));
  CHECK(page.size() < 100'000);
}

TEST_CASE("track refuses what it cannot honour") {
  const auto [flags, message] = GENERATE(table<std::string, std::string>(
      {{"--set noise.bound=auto", "cannot be 'auto'"},
       {"--set track.window=0", "track.window"},
       {"--set track.widnow=5", "did you mean 'window'"},
       {"--set track.on_conflict=skipp", "did you mean 'skip'"},
       {"--set track.drift=-1", "must be 0 to"},
       {"--set track.drift.d=1", "'d' is not a parameter"},
       {"--set track.drift=1 --set noise.energy=3", "cannot drift with noise.energy"},
       {"--set track.drift=1 --set estimators=zonotope", "cannot also drift"},
       {"--set track.drift=1 --data data/heater.csv --data data/heater-fault.csv", "single data"},
       {"--set track.window= --set noise.outliers=5%", "share of track.window"},
       {"--set noise.outliers=60", "less than the window"},
       {"--set noise.outliers=1 --set estimators=ellipsoid", "cannot honour noise.outliers"},
       {"--set 'estimators=[ellipsoid, {plugin: polytope, prior: ellipsoid}]' --estimator polytope",
        "must be a saved result"},
       {"--estimator mine", "no estimator 'mine'"},
       {"--every 0", "--every"},
       {"--json data/heater-fault.csv", "also an input"},
       {"--data - </dev/null", "ended before a row"}}));
  const Finished run = Heater().expect(2, track + flags);
  CHECK_THAT(run.err, Contains(message));
  CHECK(run.out.empty());
}

TEST_CASE("a plugin that fails in a track is reported once") {
  const auto [fault, cause] = GENERATE(table<std::string, std::string>(
      {{"throws", "failed at row 2: the matrix is singular"}, {"crashes", "crashed"}}));
  const Finished run =
      Heater().expect(1, track + "--set prior= --set estimators=" + fault +
                             " --plugin-path \"$BUILD/tests/broken/" + fault + "\"");
  CHECK_THAT(run.err, Contains(cause));
  CHECK(run.out.empty());
}

TEST_CASE("plugin test catches an online fit that disagrees with refitting") {
  const auto [fault, evidence] =
      GENERATE(table<std::string, std::string>({{"never-learns", "with no window"},
                                                {"never-forgets", "with a window"},
                                                {"never-ages", "with a drift"}}));
  CHECK_THAT(
      Heater()
          .expect(1, "hullfit plugin test \"$BUILD/tests/broken/" + fault + "/" + fault + ".so\"")
          .out,
      Contains("the online fit agrees with refitting") && Contains(evidence));
}

TEST_CASE("the plugin guide's online estimator keeps the contract, and tracks") {
  const Heater space;
  const std::string folder = "\"$BUILD/tests/running-box\"";
  CHECK_THAT(space.expect(0, "hullfit plugin test " + folder + "/running-box.so").out,
             Contains("PASSED"));
  space.write("level.yaml", level);
  space.write("level.csv", "y\n5\n5.5\n4.75\n9\n");
  const Matrix lines = lines_of(
      space
          .expect(3,
                  "hullfit track level.yaml --set estimators=running-box --plugin-path " + folder)
          .out);
  check_near(lines.at(2), {3, 4.5, 5.75}, 1e-12);
  check_near(lines.at(3), {4, 8, 10, 1}, 1e-12);
}

TEST_CASE("the control loop of the examples holds the truth and sees its fault") {
  std::istringstream lines(Heater().expect(0, "\"$BUILD/tests/bin/control_loop\"").out);
  std::vector<std::string> events;
  std::size_t intervals = 0;
  for (std::string line; std::getline(lines, line);) {
    const std::size_t open = line.find('[');
    if (open == std::string::npos) {
      events.push_back(line);
      continue;
    }
    const Interval side{std::stod(line.substr(open + 1)),
                        std::stod(line.substr(line.find(',') + 1))};
    CHECK((side.contains(std::stod(line.substr(line.rfind(' ')))) && side.width() < 0.05));
    ++intervals;
  }
  CHECK(intervals == 5);
  CHECK(events == std::vector<std::string>{"step 301: the plant has changed"});
}
