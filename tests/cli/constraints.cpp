#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

/// With a bound of 1, its first two rows leave the square 0 ≤ a, b ≤ 2, and its third cuts nothing.
class Square : public Workspace {
 public:
  Square() { write("square.csv", "u,v,y\n1,0,1\n0,1,1\n0.25,0.25,0.5\n"); }

  Value fit(const std::string& flags, int status = 0) const {
    return result(command + flags, status).at("results").list().at(0);
  }
  std::string error(const std::string& flags) const { return expect(2, command + flags).err; }

  const std::string command = "hullfit fit square.csv 'y = a*u + b*v' ";
};

}  // namespace

TEST_CASE("linear constraints cut the set exactly") {
  const std::string plugin = GENERATE("polytope", "interval");
  const auto [constraints, expected, estimate, shape] =
      GENERATE(table<std::string, Box, Vector, std::string>(
          {{"'a + b <= 1'", {{0, 1}, {0, 1}}, {0.5, 0.5}, "solid"},
           {"'a >= b + 1'", {{1, 2}, {0, 1}}, {1.5, 0.5}, "solid"},
           {"'0.1*a + 0.1*b = 0.3'", {{1, 2}, {1, 2}}, {1.5, 1.5}, "flat"},
           {"'(a + b)/3 == 1'", {{1, 2}, {1, 2}}, {1.5, 1.5}, "flat"},
           {"'0.1*a + 0.2*b >= 0.6'", {{2, 2}, {2, 2}}, {2, 2}, "point"},
           {"'0.1 <= a <= 0.3' --constraint 'b = 2*a'",
            {{0.1, 0.3}, {0.2, 0.6}},
            {0.3, 0.6},
            "flat"}}));
  CAPTURE(plugin, constraints);
  const Value found = Square().fit("--bound 1 --plugin " + plugin + " --constraint " + constraints);
  check_within(expected, box_of(found));
  check_near(box_of(found), expected, 1e-12);
  check_near(found.at("estimate").vector(), estimate, 1e-9);
  CHECK(found.at("shape").text() == shape);
  CHECK(found.at("tight").flag());
  CHECK(found.at("certified").flag());
}

TEST_CASE("a constraint can bound what the data leave free") {
  const Workspace space;
  space.write("sum.csv", "x,y\n1,3\n2,6\n");
  const Value result =
      space.result("hullfit fit sum.csv 'y = a*x + b*x' --bound 0.6 --constraint 'a = 0.1*b'");
  check_near(box_of(entry(result, "polytope")), {{2.7 / 11, 0.3}, {27.0 / 11, 3}}, 1e-12);
  CHECK(result.at("constraints").list().at(0).text() == "a = 0.1*b");
}

TEST_CASE("constraints hold with outliers and uncertain regressors, also once saved") {
  const Square square;
  square.write("twice.csv", "u,v,y\n1,0,1\n1,0,1\n0,1,1\n0,1,1\n");
  square.write("sum.csv", "u,v\n1,1\n");
  // |1 − a| ≤ 0.5 + 0.5·a holds from a = 1/3 on.
  const auto [noise, least] = GENERATE(table<std::string, double>(
      {{"--bound 1 --outliers 1", 0},
       {"--bound 0.5 --set 'noise.regressors={a: 0.5*u, b: 0.5*v}'", 1.0 / 3}}));
  const std::string fit = "hullfit fit twice.csv 'y = a*u + b*v' --constraint 'a + b <= 1.5' ";
  const Value found = square.result(fit + noise).at("results").list().at(0);
  check_near(box_of(found), {{least, 1.5 - least}, {least, 1.5 - least}}, 1e-9);
  check_near(found.at("estimate").vector(), {0.75, 0.75}, 1e-9);
  const Matrix band = csv_rows(
      square.expect(0, fit + noise + " --json r.json >/dev/null; hullfit predict r.json sum.csv")
          .out);
  CHECK(band.at(0).back() == Approx(least == 0 ? 1.5 + 1 : 1.5 * 1.5 + 0.5));
}

TEST_CASE("a conflict and a bound from the data count the constraints in") {
  const Square square;
  const Value conflict = square.fit("--bound 1 --constraint 'a - b >= 3'", 3).at("conflict");
  CHECK(conflict.at("rows").vector() == Vector{1, 2});
  CHECK(conflict.at("scale").number() == Approx(1.5));
  CHECK_THAT(square.expect(3, square.command + "--bound 1 --constraint 'a - b >= 3'").out,
             Contains("together within the") && Contains("constraints."));
  CHECK(square.fit("--bound 1 --constraint 'a <= b' --constraint 'a >= b + 1'", 3)
            .at("certified")
            .flag());
  CHECK_THAT(square.error("--bound auto --constraint 'a <= b' --constraint 'a >= b + 1'"),
             Contains("meets the constraints"));
  const Value found = square.result(square.command + "--bound auto --constraint 'a - b >= 3'");
  CHECK(found.at("auto_bound").at("least").number() == Approx(1.5));
}

TEST_CASE("held-out rows are judged within the constraints") {
  const Square square;
  square.write("more.csv", "u,v,y\n1,0,2.2\n0,1,2.2\n");
  const std::string flags = "--bound 1 --set validate.file=more.csv --constraint ";
  // Each row alone needs its parameter to be at least 1.2.
  CHECK(square.fit(flags + "'a + b <= 2.5'").at("validation").at("consistent").flag());
  const Value refuted = square.fit(flags + "'a + b <= 2.3'").at("validation");
  CHECK(refuted.at("outside").count() == 0);
  CHECK(!refuted.at("consistent").flag());
}

TEST_CASE("a bad constraint or prior is refused with its cause") {
  const auto [flags, cause] = GENERATE(table<std::string, std::string>(
      {{"--constraint 'a + b'", "needs <=, >= or ="},
       {"--constraint 'a < b'", "includes its edge"},
       {"--constraint 'a <='", "each side"},
       {"--constraint 'a <= u'", "'u' is not a parameter"},
       {"--constraint 'a[k-1] <= 1'", "lag"},
       {"--constraint '1 <= 2'", "names no parameter"},
       {"--constraint 'a/0 <= 1'", "no finite value"},
       {"--constraint 'a >= 2' --prior a=0:1", "no value"},
       {"--set 'constraints=[max(a, b) <= 1]'", "quote"},
       {"--constraint 'a*b <= 1' --plugin polytope", "only linear constraints"},
       {"--constraint 'a <= b' --plugin ellipsoid", "cannot honour constraints"},
       {"--constraint 'a <= b' --plugin polytope --set estimators.0.options.method=eus", "fps"},
       {"--constraint 'a <= b' --plugin interval --set estimators.0.options.method=blocks",
        "exact"},
       {"--prior a=1", "NAME=LOW:HIGH"},
       {"--prior 0:1", "NAME=LOW:HIGH"},
       {"--prior a=2:1", "holds no value"},
       {"--prior a=0:1 --prior a=0:2", "twice"},
       {"--prior c=0:1", "'c' is not a parameter"}}));
  CHECK_THAT(Square().error("--bound 1 " + flags), Contains(cause));
}

TEST_CASE("intervals that end at the prior say so, unless a constraint set that end") {
  const Square square;
  const Value cut = square.fit("--bound 1 --prior a=0.5: --prior b=-1:1.5");
  check_near(box_of(cut), {{0.5, 2}, {0, 1.5}}, 1e-12);
  CHECK_THAT(cut.at("notes").list().at(0).text(), Contains("the prior at a = 0.5 and b = 1.5."));
  const Value constrained = square.fit("--bound 1 --prior a=-1:3 --constraint 'a >= 0.1'");
  CHECK(box_of(constrained)[0].lower == 0.1);
  CHECK(constrained.at("notes").list().empty());
}
