#include <matio.h>
#include <unistd.h>

#include <array>
#include <fstream>
#include <sstream>

#include <pthread.h>

#include <hullfit/data/isolation.hpp>

#include "helpers.hpp"

namespace hullfit::data::testing {
namespace {

using Catch::Contains;

std::string bytes_of(const std::filesystem::path& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

/// The bytes of a file with one vector, `y`.
template <class Number>
std::string mat_file(std::vector<Number> numbers, matio_classes kind, matio_types type,
                     mat_ft version = MAT_FT_MAT5) {
  const std::filesystem::path path = std::filesystem::temp_directory_path() /
                                     ("hullfit-test-" + std::to_string(getpid()) + ".mat");
  std::array<std::size_t, 2> sizes{numbers.size(), 1};
  mat_t* file = Mat_CreateVer(path.c_str(), nullptr, version);
  REQUIRE(file != nullptr);
  matvar_t* variable = Mat_VarCreate("y", kind, type, 2, sizes.data(), numbers.data(), 0);
  Mat_VarWrite(file, variable, MAT_COMPRESSION_NONE);
  Mat_VarFree(variable);
  Mat_Close(file);
  std::string bytes = bytes_of(path);
  std::filesystem::remove(path);
  return bytes;
}

}  // namespace

TEST_CASE("a MAT file's matrix is chosen and named") {
  const std::string file = bytes_of(fixture("matrices.mat"));
  CHECK_THAT(refusal(file), Contains("'tall' (3x2)") && Contains("`variable`"));
  CHECK(values(parse(file, {.variable = "tall"}), "c1") == Vector{0, 0.5, 1});
  CHECK(values(parse(file, {.names = {"u", "y"}, .variable = "counts"}), "y") ==
        Vector{5, 6, 7, 8, 9});
  CHECK_THAT(refusal(file, {.names = {"u"}, .variable = "tall"}), Contains("2 columns"));
  CHECK_THAT(refusal(file, {.variable = "wide"}), Contains("no variable 'wide'"));
  CHECK_THAT(refusal(file, {.skip = 1}), Contains("`skip` does not apply"));
}

TEST_CASE("what a MAT file holds besides columns is named") {
  const std::string workspace = bytes_of(fixture("forms/workspace.mat"));
  CHECK_THAT(refusal(workspace, {}, "gains"), Contains("'gains' (1x2) is not a column"));
  CHECK_THAT(refusal(workspace, {}, "z"), Contains("complex"));
  CHECK_THAT(refusal(bytes_of(fixture("table-object.mat"))),
             Contains("'results' (a MATLAB table)") && Contains("writetable(results"));
}

TEST_CASE("a MAT file's numbers are binary, unless an integer does not fit a double") {
  const auto digits = [](const std::string& bytes) { return parse(bytes).digits(0); };
  const auto of_signed = [&](std::int64_t number) {
    return digits(mat_file(std::vector<std::int64_t>{1, number}, MAT_C_INT64, MAT_T_INT64));
  };
  CHECK(digits(mat_file(Vector{0.1, 1e-320}, MAT_C_DOUBLE, MAT_T_DOUBLE)) == Digits::binary);
  CHECK(of_signed((1LL << 53) + 2) == Digits::binary);
  CHECK(of_signed(INT64_MIN) == Digits::binary);
  CHECK(of_signed(-(1LL << 53) - 1) == Digits::lost);
  CHECK(of_signed(INT64_MAX) == Digits::lost);
  CHECK(digits(mat_file(std::vector<std::uint64_t>{1, UINT64_MAX}, MAT_C_UINT64, MAT_T_UINT64)) ==
        Digits::lost);
}

TEST_CASE("a version 7.3 MAT file is read") {
  const Vector numbers{1.5, 2.5, -3};
  const std::string bytes = mat_file(numbers, MAT_C_DOUBLE, MAT_T_DOUBLE, MAT_FT_MAT73);
  CHECK(values(parse(bytes), "y") == numbers);
  CHECK_THAT(refusal(bytes.substr(0, bytes.size() / 2)), Contains("damaged"));
}

TEST_CASE("a workbook's cells keep their kinds") {
  const Table table = read_table(fixture(GENERATE("kinds.xlsx", "kinds-1904.xlsx")));
  CHECK(values(table, "when") == Vector{1'706'788'800.25, 946'598'400});
  CHECK(values(table, "clock") == Vector{3723, 82'800});
  CHECK(values(table, "ratio") == Vector{1.234, 7});
  for (const char* name : {"when", "clock", "ratio"})
    CHECK(table.digits(table.find(name).value()) == Digits::short_decimals);
  CHECK_THAT(table.describe_cell(3, 0), Contains("sheet row 2") && Contains("no saved value"));
  CHECK_THAT(table.describe_cell(3, 1), Contains("'#DIV/0!'"));
}

TEST_CASE("a sheet is chosen by name or position") {
  const std::string file = bytes_of(fixture("forms/report.xlsx"));
  CHECK_THAT(parse(file).notes().at(0), Contains("sheet 'Run' was read"));
  CHECK(parse(file, {.sheet = "run"}).describe_row(0) == "data.csv, sheet row 5 (data row 1)");
  CHECK(values(parse(file, {.sheet = "1"}), "c2") == Vector{2024});
  CHECK_THAT(refusal(file, {.sheet = "Runs"}), Contains("'Run'"));
  CHECK_THAT(refusal(bytes_of(fixture("oversized.xlsx"))), Contains("2048 MiB"));
}

TEST_CASE("a damaged file is refused or still gives the right numbers") {
  const std::string file = bytes_of(fixture(GENERATE("forms/struct.mat", "forms/report.xlsx")));
  isolate_fragile_readers(GENERATE(true, false));
  const auto check = [](const std::string& bytes) {
    Vector y;
    const std::string error = error_of([&] { y = values(parse(bytes), "y"); });
    CHECK((error.starts_with("data.csv: ") || y == Vector{-1.25, 1234.5, 0.003}));
  };
  for (std::size_t at = 128; at < file.size(); at += file.size() / 50) {
    CAPTURE(at);
    check(file.substr(0, at));
    std::string flipped = file;
    flipped[at] = static_cast<char>(~flipped[at]);
    check(flipped);
  }
}

TEST_CASE("a MAT file is read with no fork unless the program asks for one") {
  static int forks = 0;
  static const int registered = pthread_atfork([] { ++forks; }, nullptr, nullptr);
  REQUIRE(registered == 0);
  for (const bool isolate : {true, false}) {
    isolate_fragile_readers(isolate);
    forks = 0;
    CHECK(values(read_table(fixture("forms/struct.mat")), "y") == Vector{-1.25, 1234.5, 0.003});
    CHECK(forks == (isolate ? 1 : 0));
  }
}

}  // namespace hullfit::data::testing
