#include <cmath>

#include "helpers.hpp"

namespace hullfit::data::testing {
namespace {

using Catch::Contains;
using Rows = std::vector<std::size_t>;

Table join(const std::string& first, const std::string& second) {
  return Table::join({parse_table("a.csv", first), parse_table("b.csv", second)});
}

}  // namespace

TEST_CASE("empty rows are breaks unless they space the whole file") {
  const auto [text, expected] = GENERATE(table<std::string, Rows>({
      {"x,y\n1,2\n\n3,4\n5,6\n,\n \n7,8\n", {1, 3}},
      {"\nx,y\n\n,\n1,2\n# note\n3,4\n5,6\n\n,\n", {}},
      {"x,y\n1,2\n3,4\n\nTotal,6\n", {}},
      {"x y\n1 2\n3 4\n# note\n\n5 6\n", {2}},
      {"x,y\n\n1,2\n\n3,4\n\n# note\n\n5,6\n\n", {}},
      {"x,y\r\r\n1,2\r\r\n3,4\r\r\n\r\r\n5,6\r\r\n7,8\r\r\n", {2}},
      {"x,y\n1,2\n,\n3,4\n,\n5,6\n", {}},
      {"x,y\n\n1,2\n\n3,4\n\n5,6\n7,8\n", {1, 2}},
      {"x,y\n1,2\n\n3,4\n", {1}},
      {"x,y\n\n1,2\n\n3,4\n", {}},
      {"y\n1\n2\n\n3\n\"\"\n4\n", {2, 3}},
      {"y\n1\n\n2\n\n3\n", {1, 2}},
      {"y\n\n1\n\n2\n\n\n3\n", {2}},
  }));
  CAPTURE(text);
  CHECK(parse(text).breaks() == expected);
}

TEST_CASE("breaks are found wherever a long file is cut into chunks") {
  const std::string line_end = GENERATE("\n", "\n\n");
  std::string text = "x,y" + line_end;
  Rows expected;
  for (std::size_t row = 0; row < 100'000; ++row) {
    if (row % 3 == 2) {
      text += '\n';
      expected.push_back(row);
    }
    text += std::to_string(row) + ",0.5" + line_end;
  }
  CHECK((parse_table("long.csv", text, {}, Context(3)).breaks() == expected));
}

TEST_CASE("joined tables have a break between them and keep their places") {
  const Table table = join("x,y\n1,2\n3,4\n", "Y,x\n6,5\n8,7\n\nabc,9.000000000000002\n");
  CHECK(values(table, "x") == Vector{1, 3, 5, 7, 9.000000000000002});
  CHECK(values(table, "y")[3] == 8);
  CHECK(table.digits(0) == Digits::long_decimals);
  CHECK(table.digits(1) == Digits::short_decimals);
  CHECK(table.breaks() == Rows{2, 4});
  CHECK(table.describe_row(1) == "a.csv, line 3 (data row 2)");
  CHECK(table.describe_cell(1, 4) ==
        "b.csv, line 5 (data row 3), column 'Y': 'abc' is not a number");
  const Record second = table.records().at(1);
  CHECK(std::tie(second.source, second.first_row, second.row_count) == std::tuple("b.csv", 2U, 3U));
}

TEST_CASE("tables whose columns differ are not joined") {
  const auto refusal_of = [](const std::string& first, const std::string& second) {
    return error_of([&] { values(join(first, second), "x"); });
  };
  CHECK_THAT(refusal_of("x,y\n1,2\n", "x,z\n1,2\n"), Contains("b.csv has no column 'y'"));
  CHECK_THAT(refusal_of("x,y\n1,2\n", "x,z,y\n1,2,3\n"), Contains("a.csv has no column 'z'"));
  CHECK_THAT(refusal_of("X,x\n1,2\n", "x,y\n1,2\n"), Contains("b.csv has no column 'X'"));
  CHECK_THAT(refusal_of("x,y\nV,s\n1,2\n", "x,y\nmV,s\n1,2\n"),
             Contains("b.csv, column 'x'") && Contains("'mV'"));
  CHECK_THAT(refusal_of("x,y\n1,2\n", "x,y\n2024-01-01,2\n"), Contains("'date'"));
  CHECK_THAT(refusal_of("x;y\n1;2\n", "x;y\n1,234;2\n"), Contains("b.csv, line 2"));
}

}  // namespace hullfit::data::testing
