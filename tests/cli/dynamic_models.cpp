#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

/// Simulated without noise: y = 0.5 y[k-1] + 2 u[k-1] - u[k-2] + 3 v[k-3] + 1.
const std::string two_inputs = R"(awk 'BEGIN { print "u,v,y"; for (k = 0; k < 40; k++) {
  u[k] = k*k % 7; v[k] = k*k*k % 11; y = y/2 + 2*u[k-1] - u[k-2] + 3*v[k-3] + 1
  printf "%d,%d,%.9f\n", u[k], v[k], y } }' > two.csv
)";

}  // namespace

TEST_CASE("an ARX model takes several inputs, from flags as from a pipeline") {
  const Workspace space;
  const Value result = space.result(two_inputs +
                                    "hullfit fit two.csv --arx y --input u,v --na 1 --nb 2,1 --nk "
                                    "1,3 --intercept --bound 1e-6 --save-pipeline two.yaml");
  CHECK(result.at("parameters") ==
        Value(std::vector<std::string>{"a1", "b1_u", "b2_u", "b1_v", "intercept"}));
  const Box box = box_of(entry(result, "polytope"));
  check_near(entry(result, "polytope").at("estimate").vector(), {-0.5, 2, -1, 3, 1}, 1e-6);
  CHECK(box_of(entry(space.result("hullfit run two.yaml"), "polytope")) == box);
  space.expect(0, "hullfit run two.yaml --json two.json");
  CHECK(csv_rows(space.expect(0, "hullfit check two.json two.csv --all").out).size() == 37);
}

TEST_CASE("orders that do not go together are refused") {
  const auto [flags, cause] = GENERATE(table<std::string, std::string>(
      {{"--arx y --input u,v --na 1 --nb 1", "--nb: nb has 1 number for 2 inputs"},
       {"--oe y --input u --nf 1 --nb 1 --nk 1,2", "--nk: nk has 2 numbers for 1 input"},
       {"--arx y --input u,u --na 1 --nb 1,1", "'u' is listed twice"},
       {"--arx y --input u,w --na 1 --nb 1,1", "--input: 'w' is not a column"},
       {"--oe y --input y --nf 1 --nb 1", "both an input and the output"},
       {"--oe y --nf 1", "--oe needs --input"},
       {"--arx y --input u --nb 1", "--arx needs --na"},
       {"--oe y --input u --na 1 --nb 1", "--oe takes --nf, not --na"},
       {"--arx y --na 1 'y = a*u'", "give one model"},
       {"--na 1 'y = a*u'", "--na goes only with --arx or --oe"},
       {"", "EQUATION is missing"}}));
  CHECK_THAT(Workspace().expect(2, two_inputs + "hullfit fit two.csv --bound 1 " + flags).err,
             Contains(cause));
}
