// Files of named arrays: MATLAB's structs, Modelica results, Octave's text and NumPy.
#include <cmath>
#include <hullfit/data/inspect.hpp>
#include <hullfit/data/isolation.hpp>

#include "helpers.hpp"

namespace hullfit::data::testing {
namespace {

using Catch::Contains;
using Names = std::vector<std::string>;

std::string replaced(std::string text, std::string_view old_text, std::string_view new_text) {
  REQUIRE(text.find(old_text) != std::string::npos);
  for (std::size_t at = 0; (at = text.find(old_text, at)) != std::string::npos;
       at += new_text.size())
    text.replace(at, old_text.size(), new_text);
  return text;
}

}  // namespace

TEST_CASE("every form of one table of arrays reads the same") {
  std::size_t count = 0;
  for (const auto& file : std::filesystem::directory_iterator(fixture("array-forms"))) {
    CAPTURE(file.path());
    const Table table = read_table(file.path());
    CHECK(values(table, "t") == Vector{0, 0.5, 1});
    CHECK(values(table, "y") == Vector{-1.25, 1234.5, 0.003});
    CHECK(table.notes().empty());
    ++count;
  }
  CHECK(count == 13);
}

TEST_CASE("a MAT file's objects are passed over, and named when asked for") {
  const std::string file =
      bytes_of(fixture(GENERATE("array-forms/objects.mat", "array-forms/objects-compressed.mat")));
  CHECK(parse(file).names() == Names{"t", "log.y"});
  CHECK_THAT(refusal(file, {}, "when"),
             Contains("a MATLAB datetime") && Contains("posixtime(when)"));
  CHECK_THAT(refusal(file, {}, "log.title"), Contains("a MATLAB string"));
  CHECK_THAT(refusal(file, {}, "f"), Contains("a function handle"));
}

TEST_CASE("version 7.3 gives structs in their own order, and passes over objects") {
  isolate_fragile_readers(GENERATE(true, false));
  const std::string file = bytes_of(fixture("array-forms/version73.mat"));
  const Table table = parse(file);
  CHECK(table.names() == Names{"pair_1", "pair_2", "scope.t", "y", "θ"});
  CHECK(values(table, "pair_2") == Vector{-2, -4, -6});
  CHECK_THAT(error_of([&] { table.constant("huge"); }), Contains("more digits"));
  CHECK_THAT(refusal(file, {}, "colour"), Contains("a MATLAB Colour"));
  CHECK_THAT(refusal(file, {}, "date"), Contains("a MATLAB datetime"));
  CHECK_THAT(refusal(file, {}, "f"), Contains("a function handle"));
  CHECK_THAT(refusal(file, {}, "none"), Contains("(0x0)"));
}

TEST_CASE("the signals of a Simulink scope and of dSPACE go by their labels") {
  const Table scope = read_table(fixture("array-forms/simulink-scope.mat"));
  CHECK(scope.names() == Names{"Scope.time", "t", "y", "pair_1", "pair_2"});
  CHECK(values(scope, "pair_2") == Vector{1.25, -1234.5, -0.003});
  CHECK(scope.find("Scope.signals(2).values") == scope.find("y"));

  const std::string file = bytes_of(fixture("array-forms/dspace.mat"));
  const Table record = parse(file);
  CHECK(record.names() == Names{"time", "t", "y", "Root/C/Out1", "Root/Würfel/Out1"});
  CHECK(values(record, "time") == Vector{0, 1, 2});
  CHECK(values(record, "Root/Würfel/Out1") == Vector{2, 2.5, 3});
  CHECK_THAT(refusal(file, {}, "slow"), Contains("the columns have 3 rows"));
  CHECK(values(parse(file, {.variable = "rec.X(2),slow"}), "slow") == Vector{0, 0.5});
}

TEST_CASE("an array of structs gives way to a table beside it") {
  const std::string file = bytes_of(fixture("array-forms/beside-structs.mat"));
  CHECK(parse(file).names() == Names{"log.t", "log.y"});
  CHECK(parse(file).constant("gain") == 5);
  CHECK(parse(file, {.variable = "others"}).names() == Names{"others(1).t", "others(2).t"});
  CHECK(values(parse(file, {.variable = "others(2)"}), "t").size() == 9);
}

TEST_CASE("a Modelica result gives signals, aliases and parameters") {
  const std::string file =
      bytes_of(fixture(GENERATE("arrays/modelica-binTrans.mat", "arrays/modelica-binNormal.mat")));
  const Table table = parse(file);
  CHECK(table.names() == Names{"Time", "R1.p.i", "R1.n.i", "der(m[1,2])"});
  CHECK(values(table, "time") == Vector{0, 1, 1, 2});
  CHECK(values(table, "R1.p.i") == Vector{1, 2, 3, 4});
  CHECK(values(table, "R1.n.i") == Vector{-1, -2, -3, -4});
  CHECK(table.constant("R1.R") == 4.5);
  CHECK(table.constant("minus") == -4.5);
  CHECK(table.breaks() == std::vector<std::size_t>{2});
  CHECK_THAT(table.notes().at(0), Contains("the time repeats in 1 row, first at 1"));
  CHECK_THAT(describe_table(table), Contains("R1.p.i       A "));
  CHECK(parse(file, {.variable = "R1"}).names() == Names{"R1.p.i", "R1.n.i"});
  CHECK(values(parse(file, {.names = {"a", "b", "c"}, .variable = "data_2"}), "c") ==
        Vector{5, 6, 7, 8});
  CHECK_THAT(refusal(replaced(file, "data_2", "data_7")), Contains("data_2 is missing"));
}

TEST_CASE("Octave's text gives what its MAT files give") {
  const std::string name = GENERATE("octave-workspace.txt", "octave-workspace-6.mat",
                                    "octave-workspace-7.mat", "with CRLF");
  CAPTURE(name);
  const std::string file =
      name == "with CRLF" ? replaced(bytes_of(fixture("arrays/octave-workspace.txt")), "\n", "\r\n")
                          : bytes_of(fixture("arrays/" + name));
  const Table table = parse(file);
  CHECK(table.names() == Names{"counts_1", "counts_2", "down", "flags", "found", "gaps", "light",
                               "log.inner.v", "run(1).u", "run(2).u", "sample.p", "shared",
                               "squeezed", "t", "tenths", "wide_1", "wide_2", "y"});
  const std::vector<std::pair<const char*, Vector>> expected{{"counts_2", {-2, -4, -6}},
                                                             {"down", {1, 1 - 0.4, 1 - 2 * 0.4}},
                                                             {"flags", {1, 0, 1}},
                                                             {"found", {1, 3, 4}},
                                                             {"v", {4, 5, 6}},
                                                             {"run(2).u", {3, 5, 8}},
                                                             {"shared", {3, 2, 1}},
                                                             {"squeezed", {7, 8, 9}},
                                                             {"tenths", {0.1, 0.2, 0.3}},
                                                             {"wide_2", {4, 5, 6}},
                                                             {"y", {-1.25, 1234.5, 0.003}}};
  for (const auto& [column, numbers] : expected) {
    CHECK(values(table, column) == numbers);
    CHECK(table.digits(table.find(column).value()) == Digits::binary);
  }
  CHECK(values(table, "light")[0] == double{0.1F});
  CHECK(table.is_missing(table.find("gaps").value(), 0));
  CHECK(table.is_missing(table.find("sample.p").value(), 1));
  CHECK_THAT(table.describe_cell(table.find("light").value(), 2), Contains("not a finite"));
  CHECK(table.constant("Ts") == 0.1);
  CHECK(table.constant("on") == 1);
  CHECK(table.constant("small") == 7);
  CHECK(table.constant("gain") == 2.5);
  CHECK(table.constant("run(2).rate") == 20);
  CHECK_THAT(error_of([&] { table.constant("huge"); }), Contains("more digits"));
  CHECK_THAT(refusal(file, {}, "z"), Contains("complex"));
  CHECK_THAT(refusal(file, {}, "mask"), Contains("sparse"));
  CHECK_THAT(refusal(file, {}, "box"), Contains("a cell array"));
  CHECK_THAT(refusal(file, {}, "cube"), Contains("more than two dimensions"));
}

TEST_CASE("Octave's text is held to its own sizes") {
  const std::string file = bytes_of(fixture("arrays/octave-lone.txt"));
  CHECK(values(parse(file), "c1") == values(parse(file, {.skip = 5}), "y"));
  CHECK_THAT(refusal(file, {.skip = 6}), Contains("`skip` does not apply"));
  CHECK_THAT(refusal(replaced(file, "rows: 3", "rows: 2")), Contains("line 8"));
  CHECK_THAT(refusal(replaced(file, "rows: 3", "rows: 4")),
             Contains("ends before 1 number of 'y'"));
  CHECK_THAT(refusal(replaced(file, "1234.5", "1234,5")), Contains("line 7") && Contains("1234,5"));
  CHECK_THAT(refusal(file + "# name: r\n# type: range\n0 1e9 1\n", {}, "r"), Contains("too long"));
  CHECK(parse(replaced(file, "0.0030000000000000001", "0.003")).digits(0) ==
        Digits::short_decimals);

  const Table appended = parse(file + replaced(file, "-1.25", "7"));
  CHECK(values(appended, "y")[0] == 7);
  CHECK_THAT(appended.notes().at(0), Contains("'y' is saved 2 times"));
  CHECK(parse("# name: probe\n# type: string\nu,y\n1,2\n").names() == Names{"u", "y"});
}

TEST_CASE("NumPy's arrays are read in any type, byte order and layout") {
  const std::string file = bytes_of(fixture("arrays/kinds.npz"));
  const Table table = parse(file);
  for (const char* order : {"<", ">"}) {
    for (const char* code : {"i1", "i2", "i4", "i8", "f2", "f4", "f8"})
      CHECK(values(table, std::string(order) + code) == Vector{1, -2, 100});
  }
  CHECK(values(table, "by_rows_2") == Vector{-2, -4, -6});
  CHECK(values(table, "by_columns_2") == Vector{-2, -4, -6});
  CHECK(values(table, "flags") == Vector{1, 0, 1});
  CHECK(values(table, "high")[2] == 0x1p64);
  CHECK(table.digits(table.find("high").value()) == Digits::lost);
  CHECK(values(table, "half")[0] == 0x1p-24);
  CHECK(values(table, "half")[1] == 65504);
  CHECK(std::isnan(values(table, "half")[2]));
  CHECK(values(table, "when")[0] == 1'706'788'800.25);
  CHECK(table.is_missing(table.find("when").value(), 1));
  CHECK(values(table, "when")[2] == -86'400);
  CHECK(values(table, "wait") == Vector{60, -120, 180});
  CHECK(table.constant("Ts") == 0.25);
  CHECK_THAT(refusal(file, {}, "pickled"), Contains("never unpickled"));
  CHECK_THAT(refusal(file, {}, "z"), Contains("complex"));
  CHECK_THAT(refusal(file, {}, "cube"), Contains("more than two dimensions"));

  const Table records = read_table(fixture("array-forms/records.npy"));
  CHECK(records.names() == Names{"t", "y", "pos_1", "pos_2", "in.v"});
  CHECK(values(records, "pos_2") == Vector{0, -1, -2});
  CHECK(values(records, "in.v") == Vector{7, 8, 9});
}

TEST_CASE("an .npy file is held to its header") {
  const std::string file = bytes_of(fixture("arrays/matrix.npy"));
  CHECK(values(parse(file), "c2") == Vector{-2, -4, -6});
  CHECK(parse(replaced(file, "(3, 2)", "(6,)  ")).names() == Names{"c1"});
  CHECK_THAT(refusal(replaced(file, "(3, 2)", "(4, 2)")), Contains("cut short"));
  CHECK_THAT(refusal(replaced(file, "(3, 2)", "(2, 2)")), Contains("longer than its header"));
  CHECK_THAT(refusal(replaced(file, "2), }        ", "999999999), }")), Contains("2048 MiB"));
  CHECK_THAT(refusal(file + file), Contains("several arrays"));
}

TEST_CASE("a file of arrays that is damaged anywhere gives a table or an error") {
  const std::string file =
      bytes_of(fixture(GENERATE("array-forms/objects.mat", "array-forms/records.npy",
                                "array-forms/octave.txt", "arrays/modelica-binTrans.mat")));
  std::size_t refused = 0;
  for (std::size_t at = 0; at < file.size(); ++at) {
    std::string flipped = file;
    flipped[at] = static_cast<char>(~flipped[at]);
    for (const std::string& bytes : {file.substr(0, at), flipped}) {
      try {
        parse(bytes);
      } catch (const InputError&) {
        ++refused;
      }
    }
  }
  CHECK(refused > file.size() / 2);
}

}  // namespace hullfit::data::testing
