#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

std::string header_of(const Finished& finished) {
  return finished.out.substr(0, finished.out.find('\n'));
}

/// Every line's two last cells enclose the value for that line.
void check_encloses(const Matrix& lines, const std::function<double(std::size_t)>& value) {
  std::size_t outside = 0;
  for (std::size_t i = 0; i < lines.size(); ++i)
    outside += value(i) < lines[i][lines[i].size() - 2] || value(i) > lines[i].back() ? 1 : 0;
  CHECK(outside == 0);
}

}  // namespace

TEST_CASE("every constant estimator's dynamics and responses hold the heater's true ones") {
  const Workspace space;
  const Finished table = space.expect(0, "hullfit compare heater.yaml --json all.json");
  CHECK_THAT(table.out, Contains("gain from power") && Contains("stability"));
  const Value result = host::parse_json(space.read("all.json"), "the result");
  for (const Value& each : result.at("results").list()) {
    const std::string choice = " --estimator " + each.at("name").text();
    CAPTURE(choice);
    if (each.at("meaning") == Value("varying")) {
      CHECK(each.at("dynamics").is_null());
      CHECK_THAT(space.expect(2, "hullfit response all.json --step 5" + choice).err,
                 Contains("vary"));
      const Finished run = space.expect(0, "hullfit simulate all.json data/heater.csv" + choice);
      CHECK_THAT(run.err, Contains("no envelope"));
      CHECK(csv_rows(run.out).back().back() == infinity);
      continue;
    }
    CHECK(each.at("dynamics").at("stability") == Value("stable"));
    const Vector gain = each.at("dynamics").at("gain").at("power").vector();
    // A paving's support, and so both of these, are only within about 1% of the width.
    const double tolerance =
        each.at("plugin") == Value("paving") ? 0.02 * (gain[1] - gain[0]) : 1e-8;
    check_near(gain, each.at("derived").at("gain").vector(), tolerance);
    const Matrix step =
        csv_rows(space.expect(0, "hullfit response all.json --step 60" + choice).out);
    REQUIRE(step.size() == 60);
    check_encloses(step, [](std::size_t k) { return 0.5 * (1 - std::pow(0.9, k)); });
  }
}

TEST_CASE("simulate and response print their columns, and the fit goes to standard error") {
  const Workspace space;
  space.expect(0, "hullfit run heater.yaml --json fit.json --report fit.html");
  const Finished run = space.expect(0, "hullfit simulate fit.json data/heater.csv --rows 201:300");
  CHECK(header_of(run) == "row,temp_estimate,temp_lower,temp_upper");
  CHECK_THAT(run.err, Contains("fit of temp: 9"));
  const Matrix lines = csv_rows(run.out);
  CHECK(lines.front().front() == 202);
  const Matrix data = csv_rows(space.expect(0, "tail -n 101 data/heater.csv").out);
  Vector truth{data.front().back()};
  for (const Vector& row : data) truth.push_back(0.9 * truth.back() + 0.05 * row[1] + 2);
  check_encloses(lines, [&](std::size_t i) { return truth[i + 1]; });

  const Finished step = space.expect(0, "hullfit response fit.json --step 3 --sample-time 0.5");
  CHECK(header_of(step) == "k,time,estimate,lower,upper");
  CHECK(csv_rows(step.out).back()[1] == 1);
  const Finished bode = space.expect(0, "hullfit response fit.json --frequency 20 --sample-time 2");
  CHECK(header_of(bode) ==
        "frequency,magnitude,magnitude_lower,magnitude_upper,phase,phase_lower,phase_upper");
  const Vector highest = csv_rows(bode.out).back();
  CHECK(highest[0] == Approx(1.5707963));
  CHECK(Interval{highest[2], highest[3]}.contains(0.05 / 1.9));
  CHECK(Interval{highest[5], highest[6]}.contains(-180));
  CHECK_THAT(space.read("fit.html"), Contains("temp simulated on held-out rows") &&
                                         Contains("temp after a unit step in power") &&
                                         Contains("Phase from power to temp") && Contains("Poles"));
}

TEST_CASE("unstable members are named as the cause of an infinite envelope") {
  const Workspace space;
  space.write("ramp.csv", "u,y\n1,0\n1,1\n-1,2\n1,1\n0,2\n1,2\n0,3\n");
  const Value result = space.result("hullfit fit ramp.csv 'y = a*y[k-1] + b*u[k-1]' --bound 0.3");
  const Value dynamics = entry(result, "polytope").at("dynamics");
  CHECK(dynamics.at("stability") == Value("mixed"));
  CHECK(dynamics.at("gain").at("u").vector_or(7) == Vector{7, 7});
  space.write("fit.json", host::to_json(result));
  const Finished step = space.expect(0, "hullfit response fit.json --step 3000");
  CHECK_THAT(step.err, Contains("holds unstable models") && Contains("that is why"));
  CHECK(csv_rows(step.out).back().back() == infinity);
}

TEST_CASE("a model that is not linear in its lags has its estimate simulated, and no more") {
  const Workspace space;
  space.expect(0, "hullfit run two-tanks.yaml --json fit.json");
  const Finished run = space.expect(0, "hullfit simulate fit.json data/tanks.csv");
  CHECK_THAT(run.err, Contains("not linear in its lagged signals, so there is no envelope") &&
                          Contains("fit of upper: 9") && Contains("fit of lower: "));
  CHECK(csv_rows(run.out).front().size() == 7);
  CHECK_THAT(space.expect(2, "hullfit response fit.json --step 5").err, Contains("not linear"));
}

TEST_CASE("a model in a time constant and a gain has the responses of its linear form") {
  const Workspace space;
  const std::string fit = "hullfit fit data/heater.csv --bound 0.2 ";
  space.expect(0, fit + "'temp = a*temp[k-1] + b*power[k-1] + c' --json linear.json");
  const Value result =
      space.result(fit + "'temp = (1 - 1/tau)*temp[k-1] + K/tau*power[k-1] + c' --prior tau=2:100");
  space.write("curved.json", host::to_json(result));
  const Value curved = entry(result, "paving");
  CHECK(curved.at("dynamics").at("stability") == Value("stable"));
  check_near(curved.at("dynamics").at("gain").at("power").vector(),
             {box_of(curved)[1].lower, box_of(curved)[1].upper}, 0.02 * box_of(curved)[1].width());
  const auto last_of = [&](const std::string& file) {
    const Vector line = csv_rows(space.expect(0, "hullfit response --step 15 " + file).out).back();
    return Box{{line[2], line[3]}};
  };
  check_near(last_of("curved.json"), last_of("linear.json"),
             0.1 * last_of("linear.json")[0].width());
}

TEST_CASE("a result from before the key dynamics has its responses all the same") {
  const Finished step = Workspace().expect(
      0, "hullfit response \"$SOURCE/tests/fixtures/format-1-examples/heater.json\" --step 30");
  check_encloses(csv_rows(step.out), [](std::size_t k) { return 0.5 * (1 - std::pow(0.9, k)); });
  CHECK_THAT(step.err, !Contains("unstable"));
}

TEST_CASE("bad requests for a response get a clear error") {
  const Workspace space;
  space.expect(0,
               "hullfit run calibration.yaml --json static.json && hullfit fit data/heater.csv "
               "'temp = a*temp[k-1] + b*power[k-1] + c*time + d' --bound 0.2 --json two.json");
  const auto [command, message] = GENERATE(table<std::string, std::string>(
      {{"response static.json --step 5", "the model has no lags"},
       {"simulate static.json data/load-cell.csv", "the model has no lags"},
       {"simulate two.json data/tanks.csv", "has no column 'power'"},
       {"response two.json", "either --step N or --frequency N"},
       {"response two.json --step 2.5", "a whole number above zero"},
       {"response two.json --frequency 1e9", "from 1 to 10000"},
       {"response two.json --step 5", "the inputs power and time; choose one"},
       {"response two.json --step 5 --input powr", "did you mean 'power'"},
       {"response two.json --step 5 --sample-time -1", "above zero"}}));
  CHECK_THAT(space.expect(2, "hullfit " + command).err, Contains(message));
}
