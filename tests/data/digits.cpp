#include <cstdlib>
#include <random>

#include "helpers.hpp"

namespace hullfit::data::testing {
namespace {

/// A column's first number takes the general path and later ones the quick one. Both must agree.
Digits digits_of_cell(const std::string& cell) {
  const std::string usual = cell.find(',') == std::string::npos ? "0.5" : "0,5";
  const ReadOptions options{.delimiter = ";", .decimal = usual.substr(1, 1)};
  const Table first = parse("x;y\n1;" + cell + "\n2;" + usual + "\n", options);
  const Table later = parse("x;y\n1;" + usual + "\n2;" + cell + "\n", options);
  CHECK(values(first, "y")[0] == values(later, "y")[1]);
  CHECK(first.digits(1) == later.digits(1));
  CHECK(later.digits(0) == Digits::short_decimals);
  return later.digits(1);
}

}  // namespace

TEST_CASE("a column's digits follow from its text") {
  const auto check = [](Digits expected, std::initializer_list<const char*> cells) {
    for (const char* cell : cells) {
      CAPTURE(cell);
      CHECK(digits_of_cell(cell) == expected);
    }
  };
  check(Digits::short_decimals,
        {"0", "-0.000000e-400", "0.1", "5.000000000000000000e+00", "123456789012345", "1e23",
         "-0.000000000123456789012345", "1234567.89012345000", "1234567890123450000000", "3e-308",
         "1.23456789012345D-103", "1.23456789012345-103", "123.456.789.012,345", "1 234 567",
         "+1,23456789012345E+15", "\"0.25\"", "−0.1"});
  check(
      Digits::long_decimals,
      {"0.1234567890123456", "0.10000000000000001", "1234567890123456", "9007199254740992",
       "1.234567890123456e15", "-1234567890123456.000", "1,000000000000001", "18446744073709551616",
       "1'234'567'890'123'456", "1.234567890123456D+02", "1.234567890123456-102"});
  check(Digits::lost,
        {"1.00000000000000001", "0.99999999999999999", "-2,99999999999999999999999999999",
         "9007199254740993", "4503599627370496.5", "18446744073709551617", "1e-400", "1e-308",
         "-4.9e-324", "1.5D-400", "1.5-320", "9 007 199 254 740 993", "1.0000000000000000001E2"});
}

TEST_CASE("seeded decimals near whole numbers are told from them") {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const std::string whole = std::to_string(1 + random() % 99'999'999);
    const std::size_t zeros = random() % 20;
    const std::string cell = whole + '.' + std::string(zeros, '0') + "700";
    Digits expected = Digits::short_decimals;
    if (whole.size() + zeros + 1 > 15) expected = Digits::long_decimals;
    if (std::strtod(cell.c_str(), nullptr) == std::stod(whole)) expected = Digits::lost;
    CAPTURE(cell);
    CHECK(digits_of_cell(cell) == expected);
  }
}

TEST_CASE("one cell anywhere in a long file decides its column's digits") {
  constexpr std::size_t rows = 60'000;
  std::string text = "a,b,c\n";
  for (std::size_t row = 0; row < rows; ++row) {
    text += row == 10 ? "0.5,0.1234567890123456,0.1234567890123456\n" : "0.25,0.125,NaN\n";
    if (row == rows / 2) text += "0.5,0.5,1.00000000000000001\n";
  }
  const Table table = parse_table("long.csv", text, {}, Context(3));
  CHECK(table.digits(0) == Digits::short_decimals);
  CHECK(table.digits(1) == Digits::long_decimals);
  CHECK(table.digits(2) == Digits::lost);
}

TEST_CASE("values in memory are binary unless said otherwise") {
  const Table table = Table::from_values("values", {"x", "y"}, {{0.1}, {0.1}}, {Digits::lost});
  CHECK(table.digits(0) == Digits::lost);
  CHECK(table.digits(1) == Digits::binary);
}

TEST_CASE("seconds with a fraction are rounded once") {
  // The compiler rounds each literal correctly. The second cell settles the order of a date.
  const auto [cells, seconds, digits] = GENERATE(table<std::string, double, Digits>({
      {"2024-02-01 12:00:00.12345", 1706788800.12345, Digits::short_decimals},
      {"2024-02-01 12:00:00.123456", 1706788800.123456, Digits::long_decimals},
      {"2024-02-01 12:00:00.000000000", 1706788800.0, Digits::short_decimals},
      {"2024-02-01 12:00:00.000000001", 1706788800.0, Digits::lost},
      {"1969-12-31 23:59:59.9990", -0.001, Digits::short_decimals},
      {"00:59:58.9+01:00", -1.1, Digits::short_decimals},
      {"01/02/1970 00:00:00.1\n01/13/1970 00:00:00", 86400.1, Digits::short_decimals},
      {"01/02/1970 00:00:00.1\n13/01/1970 00:00:00", 2678400.1, Digits::short_decimals},
      {"01/05/2004 00:00:00.3\n01/13/2004 00:00:00", 1073260800.3, Digits::short_decimals},
      {"01/31/2024 23:59:59.99999999\n01/02/2024 00:00:00", 1706745600.0, Digits::lost},
  }));
  CAPTURE(cells);
  const Table table = parse("t\n" + cells + "\n", {.delimiter = ";"});
  CHECK(values(table, "t").at(0) == seconds);
  CHECK(table.digits(0) == digits);
}

}  // namespace hullfit::data::testing
