#include <array>
#include <charconv>
#include <cmath>
#include <random>

#include "helpers.hpp"

namespace hullfit::data::testing {
namespace {

using Catch::Contains;

/// A table whose column y holds these cells.
std::string column_of(const std::vector<std::string>& cells) {
  std::string text = "n\ty\n";
  for (const std::string& cell : cells) text += "1\t" + cell + '\n';
  return text;
}

Vector read_column(const std::vector<std::string>& cells, const ReadOptions& options = {}) {
  return values(parse(column_of(cells), options), "y");
}

std::string problem(const std::vector<std::string>& cells) {
  return refusal(column_of(cells), {}, "y");
}

}  // namespace

TEST_CASE("numbers are read in their usual spellings") {
  CHECK(read_column({"+1.5", "-.5", "5.", "1E3", "1.5D-2", "2.5-100", "−3", "1,234,567.5", "1'000",
                     "1\u202f000.25"}) ==
        Vector{1.5, -0.5, 5, 1e3, 1.5e-2, 2.5e-100, -3, 1234567.5, 1000, 1000.25});
  CHECK(read_column({"1,5", "1.234,5", "1 234", "2,5e-3", "1.234", "1,234"}) ==
        Vector{1.5, 1234.5, 1234, 2.5e-3, 1234, 1.234});
}

TEST_CASE("numbers are correctly rounded") {
  std::mt19937_64 random(1);
  Vector expected;
  std::vector<std::string> cells;
  while (cells.size() < 5000) {
    const auto value = std::bit_cast<double>(random());
    if (!std::isfinite(value)) continue;
    std::array<char, 32> text{};
    cells.emplace_back(text.data(), std::to_chars(text.begin(), text.end(), value).ptr);
    expected.push_back(value);
  }
  CHECK((read_column(cells) == expected));
  CHECK(read_column({"9007199254740993.0000000001", "8.191", "-123.457"}) ==
        Vector{9007199254740994.0, 8.191, -123.457});
  CHECK(read_column({"8.191", "-123.457"}) == Vector{8.191, -123.457});
}

TEST_CASE("missing values are told from other text") {
  for (const std::string cell : {"", "NA", "n/a", "NaN", "-nan", "null", "#N/A", "-", "?"}) {
    CAPTURE(cell);
    CHECK(parse(column_of({"1.5", cell, "2"})).is_missing(1, 1));
  }
  for (const std::string cell : {"abc", "inf", "1e999", "1.5 V", "0x10", "1..5", "+-1", "12,34,5",
                                 "1e", "30/02/2024", "1-100"}) {
    const Table table = parse(column_of({"1.5", cell, "2"}));
    CHECK(!table.is_missing(1, 1));
    CHECK_THAT(table.describe_cell(1, 1), Contains("'" + cell + "' is not a"));
  }
}

TEST_CASE("a comma that may group or divide is settled by the file or by the user") {
  CHECK(problem({"7", "1,234"}) ==
        "data.csv, line 3, column 'y': '1,234' may be a fraction or thousands; set `decimal` to "
        "point or comma to say which");
  CHECK(values(parse(column_of({"7", "1,234"})), "n") == Vector{1, 1});
  CHECK(read_column({"7", "1,234"}, {.decimal = "."}) == Vector{7, 1234});
  CHECK(read_column({"7", "1,234"}, {.decimal = ","}) == Vector{7, 1.234});
  CHECK(values(parse("x;y\n0,5;1,234\n"), "y") == Vector{1.234});
  CHECK_THAT(problem({"1.5", "2,5"}), Contains("line 3") && Contains("`decimal`"));
  CHECK_THAT(refusal("x;y\n0,5;1.234\n", {}, "y"), Contains("`decimal`"));
  CHECK_THAT(refusal("x;y\n1;7\n2;1.200\n", {}, "y"), Contains("`decimal`"));

  const Table grouped = parse("x,y\n0.5,\"1,234\"\n");
  CHECK(values(grouped, "y") == Vector{1234});
  CHECK_THAT(grouped.notes().at(0), Contains("thousands"));
}

TEST_CASE("dates and times read as seconds") {
  constexpr double february_1 = 1'706'745'600;  // date -u -d 2024-02-01 +%s
  CHECK(read_column({"2024-02-01", "2024/2/1", "1 Feb 2024", "01-Feb-24", "February 1, 2024",
                     "2024-02-01T01:00:00+01:00", "2024-02-01 12:00:00 AM"}) ==
        Vector(7, february_1));
  CHECK(read_column({"2024-02-01 13:05:00.1Z", "1969-12-31 23:59:59.5"}) ==
        Vector{1'706'792'700.1, -0.5});
  CHECK(read_column({"1:02:03,5", "13:05", "1:05 PM", "12:34.5"}) ==
        Vector{3723.5, 47'100, 47'100, 754.5});
  CHECK_THAT(parse(column_of({"23:59:59", "00:00:00"})).notes().at(0), Contains("midnight"));
  CHECK_THAT(problem({"2024-02-01", "5"}), Contains("line 3") && Contains("not both"));

  SECTION("day and month are never guessed") {
    constexpr double day = 86'400;
    const Vector expected{february_1, february_1 + day, february_1 + 12 * day};
    CHECK(read_column({"01.02.2024", "02.02.2024", "13.02.2024"}) == expected);
    CHECK(read_column({"2/1/2024", "2/2/2024", "2/13/2024"}) == expected);
    CHECK_THAT(problem({"01/02/2024"}), Contains("line 2") && Contains("`dates`"));
    CHECK_THAT(problem({"13/02/24"}), Contains("`dates`"));
    CHECK_THAT(problem({"13/02/2024", "02/14/2024"}), Contains("`dates`"));
    CHECK(read_column({"01/02/24"}, {.dates = "day-first"}) == Vector{february_1});
    CHECK(read_column({"02/01/2024"}, {.dates = "month-first"}) == Vector{february_1});
  }
}

TEST_CASE("a table can be made of values") {
  const Table table = Table::from_values("values", {"x", "y"}, {{1, 2}, {std::nan("3"), infinity}});
  CHECK(values(table, "x") == Vector{1, 2});
  CHECK(table.is_missing(1, 0));
  CHECK(table.describe_cell(1, 1) ==
        "values, data row 2, column 'y': the value is not a finite number");
  CHECK(error_of([] {
          Table::from_values("values", {"x", "y"}, {{1, 2}, {1}});
        }) == "values: column 'y' has 1 value but 'x' has 2");
}

}  // namespace hullfit::data::testing
