#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

const std::string fit_servo = "hullfit fit data/servo.csv --oe speed --input volts --nf 2 --nb 2 ";
const Vector truth{-1.7, 0.74, 0.05, 0.03};

/// The servo's record with its readings changed by an awk statement.
std::string changed(const std::string& statement, const std::string& file) {
  return "awk -F, -v OFS=, 'NR > 2 { row = NR - 2; " + statement + " } NR > 1' data/servo.csv > " +
         file + "\n";
}

void check_holds_truth(const Value& found) {
  const Box box = box_of(found);
  for (std::size_t j = 0; j < truth.size(); ++j) CHECK(box[j].contains(truth[j]));
  CHECK(found.at("certified").flag());
  CHECK(found.at("gap").number() <= 0.05);
}

}  // namespace

TEST_CASE("an output-error fit is validated, and refuted by a changed plant") {
  const Workspace space;
  const Value result = space.result("hullfit run output-error.yaml --report report.html");
  const Value found = entry(result, "output-error");
  check_holds_truth(found);
  CHECK(found.at("validation").at("outside").count() == 0);
  CHECK(found.at("validation").at("consistent").flag());
  // One-step bands would be over 0.34 wide.
  CHECK(found.at("validation").at("mean_width").number() < 0.17);
  // The least squares of the matching ARX model has f1 near -1.3.
  check_near(result.at("least_squares").at("estimate").vector(), truth, 0.01);
  CHECK_THAT(space.read("report.html"), Contains("speed minus the estimate"));

  const Value refuted = space.result(changed("if (row > 300) $2 *= 1.03", "other.csv") +
                                     "hullfit run output-error.yaml --data other.csv");
  CHECK_FALSE(entry(refuted, "output-error").at("validation").at("consistent").flag());
}

TEST_CASE("a saved output-error set checks and predicts new records, also from a pipe") {
  const Workspace space;
  space.expect(0, fit_servo + "--bound 0.05 --json fit.json");
  const Matrix all = csv_rows(space.expect(0, "hullfit check fit.json data/servo.csv --all").out);
  REQUIRE(all.size() == 398);

  const Matrix glitch = csv_rows(
      space
          .expect(3, changed("if (row == 200) $2 += 0.3", "a.csv") + "hullfit check fit.json a.csv")
          .out);
  REQUIRE(glitch.size() == 1);
  CHECK(glitch[0][0] == 200);
  CHECK(
      csv_rows(space.expect(3, changed("$2 *= 1.05", "b.csv") + "hullfit check fit.json b.csv").out)
          .size() > 100);

  const Matrix piped = csv_rows(space
                                    .expect(0,
                                            "(head -n 200 data/servo.csv; sleep 0.3; tail -n +201 "
                                            "data/servo.csv) | hullfit predict fit.json -")
                                    .out);
  const Matrix outputs =
      csv_rows(space.expect(0, "hullfit predict fit.json data/servo.csv --noise-free").out);
  REQUIRE(piped.size() == all.size());
  for (std::size_t k = 0; k < all.size(); ++k) {
    check_near(piped[k], {all[k][0], all[k][2], all[k][3]}, 1e-9);
    check_near(outputs[k], {all[k][0], all[k][2] + 0.05, all[k][3] - 0.05}, 1e-9);
  }
  CHECK_THAT(space.expect(2, "hullfit invert fit.json data/servo.csv --for volts").err,
             Contains("output-error"));
}

TEST_CASE("an uneven bound or a sensor's accuracy gives the output-error set of the plain bound") {
  const Workspace space;
  const auto box_with = [&](const std::string& before, const std::string& noise) {
    space.write("own.yaml",
                "data: {file: own.csv}\nnoise: " + noise +
                    "\nmodel: {oe: {output: speed, input: volts, nf: 2, nb: 2}}\n"
                    "estimators: [{plugin: output-error, options: {tolerance: 0.001}}]\n");
    return box_of(
        entry(space.result(changed(before, "own.csv") + "hullfit run own.yaml"), "output-error"));
  };
  const Box plain = box_with("", "{bound: 0.05}");
  for (const Box& other : {box_with("$2 += 1", "{bound: [0.95, 1.05]}"),
                           box_with("", "{bound: 0.01, columns: {speed: 0.04}}")}) {
    check_within(plain, other, 0.001);
    check_within(other, plain, 0.001);
  }
}

TEST_CASE("output-error finds its bound, and takes priors and constraints") {
  const Workspace space;
  const Value result = space.result(fit_servo + "--bound auto");
  check_holds_truth(entry(result, "output-error"));
  const double least = result.at("auto_bound").at("least").number();
  CHECK(least < 0.05);
  space.expect(0, fit_servo + "--bound " + std::to_string(1.001 * least));
  CHECK_THAT(space.expect(3, fit_servo + "--bound " + std::to_string(0.999 * least)).out,
             Contains("1.001"));

  const Value limited =
      entry(space.result(fit_servo + "--bound 0.05 --prior f2=0.74:1 --constraint "
                                     "'b1 + b2 = 2*(1 + f1 + f2)'"),
            "output-error");
  check_holds_truth(limited);
  CHECK(box_of(limited)[1].lower == 0.74);
  const Vector point = limited.at("estimate").vector();
  CHECK(point[2] + point[3] == Approx(2 * (1 + point[0] + point[1])));
}
