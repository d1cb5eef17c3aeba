#include <matio.h>
#include <unistd.h>
#include <zlib.h>

#include <array>
#include <hullfit/data/stream.hpp>
#include <support/pipe.hpp>

#include <pthread.h>

#include <hullfit/data/isolation.hpp>

#include "helpers.hpp"

namespace hullfit::data::testing {
namespace {

using Catch::Contains;

std::string gzip(std::string text) {
  z_stream stream{};
  REQUIRE(deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, MAX_WBITS + 16, 8, 0) == Z_OK);
  std::string packed(deflateBound(&stream, text.size()), '\0');
  stream.next_in = reinterpret_cast<Bytef*>(text.data());
  stream.avail_in = static_cast<uInt>(text.size());
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = static_cast<uInt>(packed.size());
  REQUIRE(deflate(&stream, Z_FINISH) == Z_STREAM_END);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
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

TEST_CASE("a workbook's formats, escapes and negative durations are read") {
  const Table table = read_table(fixture("arrays/formats.xlsx"));
  REQUIRE(table.names().size() == 24);
  CHECK(table.names().front() == "flow in_x0041_");
  CHECK(values(table, "negative")[0] == -36 * 3600);
  CHECK(values(table, "money")[0] == 1.5);
  for (const std::string& name : table.names()) {
    CAPTURE(name);
    if (name.starts_with("time")) CHECK(values(table, name)[0] == 6 * 3600);
    if (name.starts_with("date"))
      CHECK(values(table, name)[0] == -2'082'715'200);  // 2 Jan 1904, noon
  }
}

TEST_CASE("a formula's stand-in of 0 is no number, and spoils only its own cell") {
  const Table table = read_table(fixture("arrays/formulas.xlsx"));
  CHECK(values(table, "t") == Vector{0, 1, 2});
  CHECK(values(table, "given") == Vector{0, 3, 6});
  for (const char* name : {"twice", "left", "right"}) {
    const std::size_t column = table.find(name).value();
    CHECK_FALSE(table.is_missing(column, 2));
    CHECK_THAT(table.describe_cell(column, 2),
               Contains("sheet row 6") && Contains("save it first"));
  }
  const Table filled = read_table(fixture("arrays/formulas.xlsx"), {.sheet = "Filled down"});
  CHECK(filled.row_count() == 3);
  CHECK_THAT(filled.describe_cell(1, 1), Contains("no saved value"));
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
  const std::string file = bytes_of(
      fixture(GENERATE("forms/struct.mat", "forms/report.xlsx", "array-forms/vectors.npz")));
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

TEST_CASE("gzip may be around any file, and its damage is named") {
  for (const char* name : {"forms/utf16-tabs.txt", "forms/report.xlsx", "forms/struct.mat",
                           "array-forms/version73.mat", "array-forms/vectors.npz"})
    CHECK(values(parse(gzip(bytes_of(fixture(name)))), "y") == Vector{-1.25, 1234.5, 0.003});
  CHECK_THAT(refusal(gzip(gzip("1,2\n"))), Contains("compressed twice"));
  std::string text = "u,y\n";
  for (int row = 0; row < 50'000; ++row) text += std::to_string(row) + ",2\n";
  const std::string packed = gzip(text);
  CHECK(values(parse(packed + gzip("7,8\n")), "u").size() == 50'001);
  CHECK_THAT(refusal(packed + "junk"), Contains("damaged"));
  for (const std::size_t at : {std::size_t{20}, packed.size() / 2, packed.size() - 1}) {
    CHECK_THAT(refusal(packed.substr(0, at)), Contains("cut short"));
    std::string flipped = packed;
    flipped[at] = static_cast<char>(~flipped[at]);
    CHECK_THAT(refusal(flipped), Contains("damaged"));
  }
}

TEST_CASE("gzip on a pipe gives its rows before the pipe ends") {
  hullfit::testing::Pipe pipe;
  TableStream stream(pipe.output(), {}, {"y"}, {});
  pipe.send(gzip("u,y\n1,2\n"));
  CHECK(values(stream.next().value(), "y") == Vector{2});
  pipe.send(gzip("3,4\n").substr(0, 5));
  pipe.finish();
  CHECK_THAT(error_of([&] { stream.next(); }), Contains("cut short"));
}

TEST_CASE("a binary file is named by its first bytes") {
  using namespace std::string_literals;
  const std::string rows = "\n1,2\n3,4\n";
  const auto [start, name] = GENERATE(table<std::string, std::string>({
      {"ULog\x01\x12\x35\x01", "ulog2csv"},
      {"Title: rc\nDate: today\nPlotname: Transient\nNo. Variables: 2\nBinary:\n", "SPICE raw"},
      {"RIFF\x24\x08\0\0WAVEfmt "s, "WAV"},
      {"MDF     4.10    ", "MDF"},
      {"\x89MCAP0\r\n", "MCAP"},
      {"\x89HDF\r\n", "HDF5"},
      {"SQLite format 3\0"s, "SQLite"},
      {"\x80\x04\x95", "pickle"},
      {"\x28\xb5\x2f\xfd", "zstdcat"},
      {"BZh91AY&SY", "bzcat"},
      {"PK\3\4" + std::string(26, '\0') + "mimetypeapplication/vnd.oasis", ".ods"},
      {"run.csv" + std::string(250, '\0') + "ustar  \0"s, "tar"},
  }));
  CHECK_THAT(refusal(start + rows), Contains("binary") && Contains(name));
  CHECK_THAT(refusal(gzip(start + rows)), Contains(name));
  for (const char* header : {"MDF     ,y", "RIFF,WAVE", "ULog,y", "PAR1,PAR2", "CDF,y"})
    CHECK(parse(header + rows).row_count() == 2);
}

TEST_CASE("only version 7.3 is read through a fork, and only if the program asks for one") {
  static int forks = 0;
  static const int registered = pthread_atfork([] { ++forks; }, nullptr, nullptr);
  REQUIRE(registered == 0);
  for (const bool isolate : {true, false}) {
    isolate_fragile_readers(isolate);
    forks = 0;
    CHECK(values(read_table(fixture("forms/struct.mat")), "y") == Vector{-1.25, 1234.5, 0.003});
    CHECK(values(read_table(fixture("array-forms/version73.mat")), "y") ==
          Vector{-1.25, 1234.5, 0.003});
    CHECK(forks == (isolate ? 1 : 0));
  }
}

}  // namespace hullfit::data::testing
