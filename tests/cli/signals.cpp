#include <array>

#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

/// Simulated without noise: force = 2·velocity + 1, where x is the square of the data row.
const std::string motion = R"sh(
awk 'BEGIN { print "x,force"; for (k = 1; k <= 12; k++) print k*k "," 4*k + 1 }' > motion.csv
hullfit fit motion.csv 'force = b*v + c' --signal 'q = movmean(x, 3)' --bound 0.01 \
  --signal 'v=(q[k+1] - q[k-1])/2' --json motion.json --save-pipeline motion.yaml >/dev/null
)sh";

/// A MAT file of version 4, in which a vector of one number is a scalar.
std::string mat_file(const std::vector<std::pair<std::string, Vector>>& variables) {
  std::string bytes;
  for (const auto& [name, numbers] : variables) {
    const std::array<std::int32_t, 5> header{0, static_cast<std::int32_t>(numbers.size()), 1, 0,
                                             static_cast<std::int32_t>(name.size() + 1)};
    bytes.append(reinterpret_cast<const char*>(header.data()), sizeof header);
    bytes.append(name.c_str(), name.size() + 1);
    bytes.append(reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(double));
  }
  return bytes;
}

/// y = 3·gain·t, with the gains 2 and 5.
class Rig : public Workspace {
 public:
  Rig() {
    write("two.mat", mat_file({{"t", {1, 2, 3}}, {"y", {6, 12, 18}}, {"gain", {2}}, {"T", {7}}}));
    write("five.mat", mat_file({{"t", {1, 2, 3}}, {"y", {15, 30, 45}}, {"gain", {5}}}));
    write("plain.csv", "t,y\n2,12\n");
  }

  double slope(const std::string& arguments) const {
    const Value fit = result("hullfit fit two.mat --bound 1e-9 " + arguments);
    return entry(fit, "polytope").at("estimate").vector().front();
  }
};

}  // namespace

TEST_CASE("predict, check and invert work from a result with signals") {
  const Workspace space;
  space.expect(0, motion);
  const Matrix bands =
      csv_rows(space.expect(0, "cut -d, -f1 motion.csv | hullfit predict motion.json -").out);
  REQUIRE(bands.size() == 8);
  for (std::size_t i = 0; i < bands.size(); ++i) {
    const auto row = static_cast<double>(i + 3);
    check_near(bands[i], {row, 4 * row + 1, 4 * row + 1}, 0.021);
  }
  CHECK(space.expect(0, "hullfit check motion.json motion.csv --all").out ==
        space.expect(0, "hullfit check motion.json - --all < motion.csv").out);
  const Matrix forces =
      csv_rows(space.expect(0, "hullfit invert motion.json motion.csv --for force").out);
  check_near(forces.at(0), {3, 13, 13, 1}, 0.021);
  CHECK_THAT(space.expect(2, "hullfit invert motion.json motion.csv --for v").err,
             Contains("'v' is a signal"));
  CHECK(space.result("hullfit run motion.yaml").at("signals") ==
        host::parse_json(space.read("motion.json"), "saved").at("signals"));
  space.expect(0, "hullfit run motion.yaml --report motion.html");
  CHECK_THAT(space.read("motion.html"), Contains("where q = movmean(x, 3)"));
}

TEST_CASE("on a pipe, a lead delays the answer and keeps its row number") {
  const Finished run = Workspace().expect(0, motion + R"(
    set -e
    coproc hullfit check motion.json - --all
    answer() { read -r -t 60 line <&"${COPROC[0]}"; echo "$line"; }
    printf 'x,force\n1,5\n4,9\n9,13\n16,99\n25,21\n' >&"${COPROC[1]}"; answer; answer
    printf '36,25\n' >&"${COPROC[1]}"; answer)");
  const Matrix rows = csv_rows(run.out);
  REQUIRE(rows.size() == 2);
  CHECK(Vector{rows[0][0], rows[0][4], rows[1][0], rows[1][4]} == Vector{3, 0, 4, 1});
}

TEST_CASE("a lead past the training range is blamed on the row that reads it") {
  const std::string data = GENERATE("far.csv", "- < far.csv");
  const Finished run = Workspace().expect(
      0, motion + "sed '10s/81/500/' motion.csv > far.csv; hullfit predict motion.json " + data);
  CHECK_THAT(run.err, Contains("row 7 extrapolates"));
}

TEST_CASE("a MAT file's scalar is a constant, which a saved result keeps") {
  const Rig rig;
  CHECK(rig.slope("'y = a*gain*t'") == Approx(3));
  CHECK(rig.slope("'y/gain = a*t'") == Approx(3));
  CHECK(rig.slope("'y = a*u' --signal 'u=gain*T*t'") == Approx(3.0 / 7));
  CHECK(rig.slope("'y = a*gain*t' --signal gain=6") == Approx(1));
  CHECK(rig.slope("'y = a*gain*t' --variable t,y") == Approx(3));
  rig.expect(0, "hullfit fit two.mat 'y = a*gain*t' --bound 0.1 --json r.json");
  rig.expect(0, "hullfit check r.json plain.csv && hullfit check r.json - < plain.csv");
  CHECK_THAT(rig.expect(0, "hullfit check r.json five.mat").err, Contains("its own gain = 5"));
  for (const std::string file : {"five.mat", "plain.csv"}) {
    const Value fit =
        rig.result("hullfit fit two.mat 'y = a*gain*t' --bound 0.1 --set validate=" + file);
    CHECK(entry(fit, "polytope").at("validation").at("consistent") == Value(true));
  }
  CHECK_THAT(rig.expect(2, "hullfit fit two.mat five.mat 'y = a*gain*t' --bound 1").err,
             Contains("the constant 'gain' is 5, but 2"));
}

TEST_CASE("a derived quantity may use constants, and signals that read no data") {
  const Rig rig;
  const std::string fit =
      "hullfit fit two.mat 'y = a*gain*u' --bound 1e-9 --signal u=t --signal "
      "dt=0.25 --signal rate=a/dt --set derived.q=";
  check_near(entry(rig.result(fit + "'gain*rate + dt'"), "polytope").at("derived").at("q").vector(),
             {24.25, 24.25}, 1e-6);
  CHECK_THAT(rig.expect(2, fit + "a/u").err, Contains("a derived quantity reads no data"));
}

TEST_CASE("a scalar takes no name from a parameter or a column") {
  const Rig rig;
  CHECK(rig.slope("'y = gain*t'") == Approx(6));
  CHECK(rig.slope("'y = a*T'") == Approx(6));
  CHECK_THAT(rig.expect(0, "hullfit fit two.mat 'y = a*T' --bound 1").out,
             Contains("'T' is the column 't' here"));
}

TEST_CASE("a bad --signal is refused") {
  const auto [flags, cause] = GENERATE(table<std::string, std::string>(
      {{"--signal v", "expected NAME=EXPRESSION"},
       {"--set 'signals={v: movmean(load, 3)}'", "put quotes around"},
       {"--signal v=load --signal v=2", "defined twice"},
       {"--signal v=load --set noise.columns.v=1", "'v' is a signal"},
       {"--signal 'v=movmean(load, 99)'", "49 rows before its own and 49 after"}}));
  CHECK_THAT(
      Workspace().expect(2, "hullfit fit data/load-cell.csv 'volts = a*v' --bound 1 " + flags).err,
      Contains(cause));
}
