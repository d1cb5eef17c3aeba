// What a saved paving answers, against closed forms. Its fixtures must never be regenerated.
#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

const std::string decay = "\"$SOURCE/tests/fixtures/format-1-paving/decay.json\"";
const std::string lag = "\"$SOURCE/tests/fixtures/format-1-paving/lag.json\"";

void check_near_around(Interval found, Interval exact) {
  check_within({exact}, {found});
  CHECK(found.width() <= 1.03 * exact.width());
}

}  // namespace

// With p = f(0) from 1.9 to 2.05 and q = f(1) from 0.9 to 1.1, f(x) is p·(q/p)^x.
TEST_CASE("a paving saved in format 1 predicts, checks and inverts") {
  const Workspace space;
  const std::string estimator = GENERATE("first", "again");
  const std::string rest = " new.csv --estimator " + estimator;
  space.write("new.csv", "x,y\n2,0.3\n2,0.27\n");
  const Vector band =
      csv_rows(space.expect(0, "hullfit predict " + decay + rest + " --noise-free").out).at(0);
  check_near_around({band[1], band[2]}, {0.81 / 2.05, 1.21 / 1.9});
  const Matrix flagged = csv_rows(space.run("hullfit check " + decay + rest).out);
  REQUIRE(flagged.size() == 1);
  CHECK(flagged[0][0] == 2);

  const Vector x =
      csv_rows(space.expect(0, "hullfit invert " + decay + rest + " --for x --within 0 9").out)
          .at(0);
  check_near_around({x[1], x[2]}, {std::log(0.4 / 2.05) / std::log(0.9 / 2.05),
                                   std::log(0.2 / 1.9) / std::log(1.1 / 1.9)});
  CHECK(x[3] == 1);
}

TEST_CASE("an output-error paving saved in format 1 holds the system that made its data") {
  const Workspace space;
  space.write("new.csv", "u,y\n2,0\n0,2\n0,1\n0,3\n");
  const Matrix flagged = csv_rows(space.run("hullfit check " + lag + " new.csv").out);
  REQUIRE(flagged.size() == 1);
  CHECK(flagged[0][0] == 4);
}

TEST_CASE("a nonlinear model answers a stream as it does a file") {
  const Workspace space;
  std::string rows = "x\n";
  for (int k = 0; k < 9000; ++k) rows += std::to_string(k / 3000.0) + "\n";
  space.write("new.csv", rows);
  const bool is_same = space.expect(0, "hullfit predict " + decay + " new.csv").out ==
                       space.expect(0, "cat new.csv | hullfit predict " + decay + " -").out;
  CHECK(is_same);
}
