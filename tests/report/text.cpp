#include <hullfit/report/csv.hpp>
#include <hullfit/report/numbers.hpp>
#include <hullfit/report/terminal.hpp>
#include <support/checks.hpp>
#include <support/simulation.hpp>

using namespace hullfit;
using namespace hullfit::report;

TEST_CASE("printed intervals are rounded outward") {
  CHECK(outward({1.0 / 3, 2.0 / 3}) == "[0.33333, 0.66667]");
  CHECK(outward({-2.0 / 3, -1.0 / 3}) == "[-0.66667, -0.33333]");
  CHECK(outward({0.3, infinity}) == "[0.3, inf]");
  CHECK(outward({next_down(1), next_up(1)}) == "[0.999999, 1.00001]");
  CHECK(outward({1700000000.12345, 1700000000.14321}) == "[1700000000.1234, 1700000000.1433]");
  CHECK(outward({-1.23456789e-12, 9.99999e20}) == "[-1.2346e-12, 1e21]");

  testing::Random random(1);
  int misses = 0;
  for (int i = 0; i < 20'000; ++i) {
    const double value = random.gaussian() * std::pow(10.0, random.uniform(-30, 30));
    const int digits = 1 + static_cast<int>(random.below(17));
    const Interval read{std::stod(rounded_down(value, digits)),
                        std::stod(rounded_up(value, digits))};
    misses += read.contains(value) &&
                      read.width() <= std::abs(value) * (std::pow(10.0, 1 - digits) + 1e-15)
                  ? 0
                  : 1;
  }
  CHECK(misses == 0);
}

TEST_CASE("names stay text in CSV") {
  CHECK(csv_text("y") == "y");
  CHECK(csv_text("=1+1") == "'=1+1");
  CHECK(csv_text(" @cmd") == "' @cmd");
  CHECK(csv_text("a,\"b\"") == "\"a,\"\"b\"\"\"");
  CHECK(csv_text("\x1b[2J\n") == "\\x1b[2J\\n");
}

TEST_CASE("a table aligns wide characters, and continues below when too wide") {
  const Grid grid{{"", "one", "two"}, {"温度", "1", "2"}};
  CHECK(to_text(grid, 80) == "         one   two\n  温度   1     2\n");
  CHECK(to_text(grid, 14) == "         one\n  温度   1\n\n         two\n  温度   2\n");
}
