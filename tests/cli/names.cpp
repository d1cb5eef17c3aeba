// How the names in equations find their columns, and what a user is told of it.
#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

/// Readings of y = 2u + 1.
const std::string rows = "1,3\n4,9\n2,5\n5,11\n3,7\n";

std::string fit(const std::string& equation) {
  return "hullfit fit log.csv --bound 0.01 '" + equation + "' ";
}

std::string notes_in(const Value& result) {
  std::string all;
  for (const Value& note : result.at("notes").list()) all += note.text() + '\n';
  return all;
}

}  // namespace

TEST_CASE("a compound name may be written bare, in every command") {
  const auto [header, u, y] = GENERATE(table<std::string, std::string, std::string>(
      {{"flow.in,flow.out", "flow.in", "flow.out"},
       {"\"V(a,b)\",der(body.v[2])", "V(a,b)", "der(body.v[2])"},
       {"gyro_rad[0],log(2).signals(1).values", "gyro_rad[0]", "log(2).signals(1).values"},
       {"u (A),y [kg]", "u", "y [kg]"}}));
  CAPTURE(header);
  const Workspace space;
  space.write("log.csv", header + '\n' + rows);
  space.expect(0, fit(y + " = a*" + u + " + b") + "--json r.json --save-pipeline p.yaml");
  CHECK(csv_rows(space.expect(0, "hullfit predict r.json log.csv").out).at(1).at(1) ==
        Approx(9).margin(0.05));
  space.expect(0, "hullfit check r.json - < log.csv");
  CHECK(csv_rows(space.expect(0, "hullfit invert r.json log.csv --for '" + u + "'").out)
            .at(1)
            .at(1) == Approx(4).margin(0.05));
  CHECK_THAT(space.expect(0, "hullfit track p.yaml --data - < log.csv").out, Contains("\n5,1.99"));

  const Value lagged = space.result("hullfit fit log.csv '" + y + "[k-1] = a*s' --signal 's=" + u +
                                    "[k-1] + 0.5' --bound '0.001*abs(" + y +
                                    ")' --set 'noise.columns." + u + "=0.001'");
  CHECK(lagged.at("rows").count() == 4);
  CHECK(box_of(lagged.at("results").list().at(0)).at(0).contains(2));
}

TEST_CASE("a mistyped compound name, function or lag is no parameter") {
  const Workspace space;
  space.write("log.csv", "V(in),flow.out\n" + rows);
  for (const auto& [term, advice] :
       {std::pair("V(inn)", "did you mean 'V(in)'"), std::pair("flow.ot", "mean 'flow.out'"),
        std::pair("ln(V(in))", "logarithm is 'log'"), std::pair("x(k-1)", "written x[k-1]"),
        std::pair("x[t-1]", "written [k-1]"), std::pair("V(in).^2", "expected an operator")}) {
    CHECK_THAT(space.expect(2, fit("flow.out = a*V(in) + " + std::string(term))).err,
               Contains(advice));
  }
  space.expect(0, fit("flow.out = `a(1)`*V(in) + R1.v") + "--prior R1.v=0:2");
}

TEST_CASE("a loose match that may change the meaning has a note") {
  const auto [column, name, is_noted] =
      GENERATE(table<std::string, std::string, bool>({{"x²", "x2", true},
                                                      {"t", "T", true},
                                                      {"P_MW", "P_mW", true},
                                                      {"Current(mA)", "current", true},
                                                      {"Current", "current", false}}));
  const Workspace space;
  space.write("log.csv", column + ",y\n" + rows);
  CHECK(Contains("'" + name + "' is read as the column '" + column + "'")
            .match(notes_in(space.result(fit("y = a*" + name + " + b")))) == is_noted);
}

TEST_CASE("a unit is left out only where that is safe") {
  const Workspace space;
  space.write("log.csv", "u (A),u (mA),V(in),V(out),A (m),y\n1,1,1,1,1,3\n2,2,2,2,2,5\n");
  CHECK_THAT(space.expect(2, fit("y = a*u + b")).err, Contains("could be column 1"));
  CHECK_THAT(space.expect(2, fit("y = a*V + b")).err, Contains("leaves a, V and b"));
  CHECK_THAT(space.expect(0, fit("y = A*exp(V(in)/tau)") + "--prior tau=1:9 --dry-run").out,
             Contains("Would estimate A and tau"));

  space.write("log.csv", "u (A),y\n" + rows);
  space.expect(0, fit("y = a*u + b") + "--json r.json");
  CHECK_THAT(space.expect(0, "printf 'u,y\\n1,3\\n' | hullfit check r.json -").err,
             Contains("'u (A)' is read as the column 'u'"));
  space.expect(2, "printf 'u (mA),y\\n1,3\\n' | hullfit check r.json -");
}

TEST_CASE("fit names its parameters however it ends") {
  const Workspace space;
  space.write("log.csv", "u,y\n" + rows);
  const auto near = Contains("'uu' is named nearly as the column 'u'");
  CHECK_THAT(space.expect(2, fit("y = a*uu + b")).err, near && Contains("leaves a, uu and b"));
  CHECK_THAT(notes_in(space.result(fit("y = a*u + uu"))), near);
  CHECK_THAT(space.expect(0, fit("y = a*uu + b") + "--prior uu=1:2 --dry-run").out, near);
  CHECK_THAT(notes_in(space.result(fit("y = x + b"), 3)), Contains("leaves x and b"));
  CHECK_THAT(space.expect(2, fit("y = x + b") + "--prior c=0:1").err, Contains("leaves x and b"));
}

TEST_CASE("a NUL does not cut a message short") {
  const Workspace space;
  space.write("log.csv", std::string("u,y\n1,3\n2,a\0b\n", 14));
  CHECK_THAT(space.expect(2, fit("y = a*u")).err, Contains("'a\\x00b' is not a number"));
  space.write("p.yaml", "\"da\\0ta\": 1\n");
  CHECK_THAT(space.expect(2, "hullfit run p.yaml").err, Contains("'da\\x00ta'"));
}

TEST_CASE("track follows a serial log whose first line is cut off") {
  const Workspace space;
  space.write("log.csv", "y:9\nu:1 y:3\nu:4 y:9\nSensor lost\nu:2 y:5\n");
  space.expect(0, fit("y = a*u + b") + "--save-pipeline p.yaml");
  const Finished run = space.expect(0, "hullfit track p.yaml --data - < log.csv");
  CHECK_THAT(run.out, Contains("\n3,1.99"));
  CHECK_THAT(run.err, Contains("line 1 ('y:9')") && Contains("line 4 ('Sensor lost')"));
}
