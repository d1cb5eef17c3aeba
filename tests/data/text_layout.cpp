#include <cmath>
#include <hullfit/data/inspect.hpp>

#include "helpers.hpp"

namespace hullfit::data::testing {

using Catch::Contains;
using Names = std::vector<std::string>;

TEST_CASE("every form of one table reads the same") {
  std::size_t count = 0;
  for (const auto& file : std::filesystem::directory_iterator(fixture("forms"))) {
    CAPTURE(file.path());
    const Table table = read_table(file.path());
    CHECK(values(table, "t") == Vector{0, 0.5, 1});
    CHECK(values(table, "y") == Vector{-1.25, 1234.5, 0.003});
    CHECK(table.notes().size() == (file.path().extension() == ".xlsx" ? 1 : 0));
    ++count;
  }
  CHECK(count == 21);
}

TEST_CASE("headers are found in their usual disguises") {
  const auto [text, names] = GENERATE(table<std::string, Names>({
      {"1,2\n3,4\n", {"c1", "c2"}},
      {"y\n1,5\n2,5\n", {"y"}},
      {"x-axis,1,2\nsecond,Volt,Volt\n0,1,2\n1,2,3\n", {"x-axis", "1", "2"}},
      {"time,1,2\n0,0.5,2.5\n1,0.7,3.5\n", {"time", "1", "2"}},
      {"Time (s)  Heater 1\n0 1\n1 2\n", {"Time (s)", "Heater 1"}},
      {"t [s] u [V]\n0 1\n1 2\n", {"t [s]", "u [V]"}},
      {"# a,b\n0 1\n1 2\n", {"a", "b"}},
      {"# type: matrix\n0 1\n1 2\n", {"c1", "c2"}},
      {"% a b\n0,1\n1,2\n", {"a", "b"}},
      {"a b\n--- ---\n0 1\n1 2\n", {"a", "b"}},
      {"\"Time\n(s)\",b\n0,1\n1,2\n", {"Time (s)", "b"}},
      {"Title,\nInputs,\na,b\n0,1\n1,2\n", {"a", "b"}},
      {"Gain,2\nRate,100\nSpan,5\nBits,16\na,b\n0,1\n", {"a", "b"}},
      {"Rows,2\n\nlabel,b\np,1\nq,2\n", {"label", "b"}},
      {"a|b\n0|1\n1|2\n", {"a", "b"}},
      {"a, in V;b, in V\n0,5;1,5\n1,5;2,5\n", {"a, in V", "b, in V"}},
      {"\xf2\xee\xea;\xec\xc2\n0;1\n1;2\n", {"ток", "мВ"}},
  }));
  CAPTURE(text);
  const Table table = parse(text);
  CHECK(table.names() == names);
  CHECK(table.row_count() == (text.starts_with("Gain") ? 1 : 2));
}

TEST_CASE("a damaged row stays a row, wherever it is") {
  const std::string damaged = GENERATE("abc,2.5", "1.5,abc", "1.5", "1.5,2.5,3.5", "1.5x,2.5x",
                                       "ERR,ERR", "1.5;2.5", "#DIV/0!,2.5", "#ERR,2.5", "#N/A,#N/A",
                                       "NaN,NaN", ",2.5", "\"1.5,2.5", "1,m", "abc,2");
  const std::size_t position = GENERATE(0, 1, 3);
  const std::string header = GENERATE("x,y\n", "Title\n\nx,y\ns,V\n", "");
  Names lines{"0.5,1.5\n", "1.5,2.5\n", "2.5,3.5\n"};
  lines.insert(lines.begin() + static_cast<std::ptrdiff_t>(position), damaged + '\n');
  const std::string text = header + lines[0] + lines[1] + lines[2] + lines[3];
  CAPTURE(text);
  const Table table = parse(text, {.names = header.empty() ? Names{"x", "y"} : Names{}});
  REQUIRE(table.row_count() == 4);
  CHECK(std::isnan(values(table, "x")[position] + values(table, "y")[position]));
  CHECK(values(table, "x")[position == 0 ? 1 : 0] == 0.5);
}

TEST_CASE("text between the header and the numbers is never passed over in silence") {
  CHECK(parse("x,y\nERROR\n1,2\n3,4\n").describe_cell(1, 0) ==
        "data.csv, line 2 (data row 1), column 'y': the line has 1 field instead of 2");

  CHECK(parse("x,y\n(null),(null)\n1,2\n").row_count() == 2);
  CHECK(parse("x,y\ns,V\nabc,def\n1,2\n").row_count() == 2);
  CHECK_THAT(refusal("x,y\nabc,def\n1,2\n", {}, "x"), Contains("line 2") && Contains("skip: 2"));
  CHECK_THAT(parse("x,y\nabc,def\n1,2\n", {.names = {"u", "v"}}).notes().at(0), Contains("line 2"));
  CHECK_THAT(parse("ERROR\n1.5,2\n3,4\n").notes().at(0), Contains("line 1 ('ERROR')"));
  CHECK_THAT(parse("Title\n1,2\n3,4\n").notes().at(0), Contains("read as one number"));
}

TEST_CASE("rows above a second header are not lost") {
  CHECK(parse("x,y\n1,2\nx,y\n3,4\n5,6\n7,8\n").row_count() == 5);
  CHECK(parse("id,y\na,2\n\nid,y\nb,4\nc,6\nd,8\n").row_count() == 5);
  CHECK_THAT(parse("a,b,c\n1,2,3\n\nx,y\n3,4\n5,6\n7,8\n").notes().at(0), Contains("line 2"));
}

TEST_CASE("a row of the wrong length gives no numbers, unless it differs by a remark") {
  const Table table = parse("a,b,note\n1,2,ok\n3,4\n5,ok\n1,5,6,ok\n7,8,so, so\n9,10,ok\n1,2,\n");
  const Vector a = values(table, "a");
  CHECK(a[1] == 3);
  CHECK(a[4] == 7);
  CHECK(!table.is_missing(0, 2));
  CHECK_THAT(table.describe_cell(0, 2), Contains("has 2 fields instead of 3"));
  CHECK_THAT(table.describe_cell(0, 3), Contains("has 4 fields instead of 3"));
  CHECK_THAT(refusal("x,y\n1,5,2,5\n3,5,4,5\n"), Contains("2 names") && Contains("4 fields"));
}

TEST_CASE("a stray quote swallows no rows") {
  CHECK(values(parse("x,note\n1,\"a\n2,b\n3,c\"\n4,d\n"), "x") == Vector{1, 2, 3, 4});
  CHECK(values(parse("x,note\n1,\"\n2,\"\n3,\"\n"), "x") == Vector{1, 2, 3});
}

TEST_CASE("a footer is left out with a note") {
  const std::string footer = GENERATE("Total,6\n", "\nExported on 5 May\nby the logger\n",
                                      "End of data\n", "\x1a", "-----\nMean,2\n");
  CAPTURE(footer);
  const Table table = parse("x,y\n1,2\n3,4\n" + footer);
  CHECK(values(table, "y") == Vector{2, 4});
  CHECK_THAT(table.notes().at(0), Contains("footer"));
  CHECK(parse("x,y\n1,2\n3,4\nERROR\n").row_count() == 3);
  CHECK(parse("id,y\na,2\nb,4\n\nc,lost\n").row_count() == 3);
}

TEST_CASE("messages count every line of the file") {
  const Table table =
      parse("skipped\r\nx,y,z\r\n1,2,\"a\r\nb\"\r\n\r\n# note\r\n,,\r\n3,abc,c\r\n", {.skip = 1});
  CHECK(table.describe_cell(1, 1) ==
        "data.csv, line 8 (data row 2), column 'y': 'abc' is not a number");
  CHECK_THAT(table.notes().at(0), Contains("empty rows") && Contains("line 7"));
}

TEST_CASE("names match in spite of padding, case and encoding") {
  const Table table = parse("a,A, Heater  1 ,Énergie,d,d\n1,2,3,4,5,6\n");
  CHECK(table.find("A") == 1);
  CHECK(table.find("heater 1") == 2);
  CHECK(table.find("e\u0301nergie") == 3);
  CHECK(!table.find("b"));
  CHECK_THAT(error_of([&] { table.find("d"); }), Contains("column 5") && Contains("column 6"));
  CHECK(parse("t,\xce\xc2\xb6\xc8\n1,2\n").find("温度") == 1);
  CHECK(parse("t,\xce\xc2\xb6\xc8\n1,2\n", {.encoding = "gbk"}).names()[1] == "温度");
  CHECK(parse("# simulated data\n1 2\n").find("c2") == 1);
}

TEST_CASE("options override, and bad ones are refused") {
  CHECK(parse("a,b\n1,2\n", {.names = {"u", "v"}}).names() == Names{"u", "v"});
  CHECK(values(parse("7,7\n1,2\n", {.skip = 1}), "c1") == Vector{1});
  CHECK(values(parse("1:2\n", {.delimiter = ":"}), "c2") == Vector{2});
  CHECK(values(parse("1,5\n2,5\n", {.decimal = "comma"}), "c1") == Vector{1.5, 2.5});
  CHECK_THAT(refusal("1,2,3\n", {.names = {"u", "v"}}),
             Contains("2 names") && Contains("3 columns"));
  CHECK_THAT(refusal("1,2\n", {.names = {"u", "u"}}), Contains("twice"));
  CHECK_THAT(refusal("1\n", {.skip = 5}), Contains("`skip`"));
  CHECK_THAT(refusal("1\n", {.delimiter = "ab"}), Contains("`delimiter` is 'ab'"));
  CHECK_THAT(refusal("1\n", {.decimal = ";"}), Contains("`decimal`"));
  CHECK_THAT(refusal("1\n", {.encoding = "nonesuch"}), Contains("`encoding`"));
  CHECK_THAT(refusal("1\n", {.sheet = "1"}), Contains("`sheet` does not apply"));
  CHECK_THAT(refusal("1\n", {.dates = "iso"}), Contains("day-first"));
}

TEST_CASE("what is no table is refused with the cause") {
  CHECK(refusal("") == "data.csv: it is empty");
  CHECK_THAT(refusal("x,y\n"), Contains("no data rows"));
  CHECK_THAT(refusal("\x1f\x8b\x08"), Contains("gzip"));
  CHECK_THAT(refusal("1,2\n" + std::string(50, '\2')), Contains("binary file"));
  CHECK_THAT(refusal("\xff\xfex"), Contains("UTF-16LE"));
  CHECK_THAT(error_of([] { read_table(fixture("absent.csv")); }), Contains("cannot open"));
  CHECK_THAT(error_of([] { read_table(fixture("forms")); }), Contains("directory"));
}

TEST_CASE("limits are stated when they are passed") {
  CHECK_THAT(refusal(std::string((16U << 20U) + 1, '1')), Contains("16 MiB"));
  std::string wide = "1";
  for (int column = 1; column < 100'000; ++column) wide += ";1";
  CHECK(parse(wide).names().back() == "c100000");
  CHECK_THAT(refusal(wide + ";1"), Contains("100000 columns"));
  std::string sparse;
  for (int line = 0; line < 4; ++line) sparse += wide + '\n';
  for (int line = 0; line < 1000; ++line) sparse += "1\n";
  CHECK_THAT(refusal(sparse), Contains("1 in 256"));
  std::string prose;
  for (int line = 0; line < 10'000; ++line) prose += "prose\n";
  CHECK(parse(prose + "x,y\n1,2\n").row_count() == 1);
  CHECK_THAT(refusal(prose + prose + "x,y\n1,2\n"), Contains("`skip`"));
}

TEST_CASE("a long file reads the same on any number of threads") {
  constexpr std::size_t rows = 120'000;
  std::string text = "n;y;note\r\n";
  Vector expected;
  for (std::size_t row = 0; row < rows; ++row) {
    // Only the last row shows that the comma is a decimal mark.
    text += std::to_string(row) + (row + 1 < rows ? ";1,125;" : ";0,5;") + "\"a\r\nb\"\r\n";
    expected.push_back(static_cast<double>(row));
  }
  const Table table = parse_table("long.csv", text + "Total;1;\r\n", {}, Context(GENERATE(1, 3)));
  CHECK((values(table, "n") == expected));
  CHECK(values(table, "y").front() == 1.125);
  CHECK(table.describe_row(rows - 1) == "long.csv, line 240000 (data row 120000)");
  CHECK_THAT(table.notes().at(0), Contains("line 240002"));

  const Context cancelled(2, {}, [] { return true; });
  CHECK_THROWS_AS(parse_table("long.csv", text, {}, cancelled), Cancelled);
}

TEST_CASE("the description shows how a file was understood") {
  CHECK(describe_table(parse("Title\nt;\x1b[2J;note\ns;V;\n0,5;2;a\n1,5;;b\n2,5;x;c\n3,5;4;d\n")) ==
        "source        data.csv\n"
        "format        delimited text\n"
        "encoding      UTF-8\n"
        "delimiter     semicolon\n"
        "skipped       1 line\n"
        "header        line 2\n"
        "units         line 3\n"
        "decimal mark  comma\n"
        "rows          4 (lines 4 to 7)\n"
        "\n"
        "column  name     unit  kind    missing  not numbers  range\n"
        "1       t        s     number  0                     0.5 to 3.5\n"
        "2       \\x1b[2J  V     number  1        1            2 to 4\n"
        "3       note           text    0\n"
        "\n"
        "note: data.csv, line 6 (data row 3), column '\\x1b[2J': 'x' is not a number\n");
}

}  // namespace hullfit::data::testing
