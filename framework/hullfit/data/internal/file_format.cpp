#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <hullfit/data/internal/archive.hpp>
#include <hullfit/data/internal/file_format.hpp>
#include <hullfit/data/matlab/mat_table.hpp>
#include <hullfit/data/numpy/numpy_table.hpp>
#include <hullfit/data/octave/octave_text.hpp>
#include <hullfit/data/text/fields.hpp>
#include <string>

namespace hullfit::data {
namespace {

using namespace std::string_view_literals;

/// A format that is not read.
struct Foreign {
  /// Alternatives are parted by `|`, and `?` stands for any byte. None may start a sound table.
  std::string_view signatures;
  std::string_view what;
  std::string_view advice;
  std::size_t offset = 0;
};

// Escapes are octal, since a hexadecimal one would take in the letters after it.
constexpr auto binary_formats = std::to_array<Foreign>({
    {"\37\213", "compressed twice with gzip", "unpack it once"},
    {"\3757zXZ", "compressed with xz", "unpack it, or pipe it in from xzcat"},
    {"\50\265\57\375", "compressed with zstd", "unpack it, or pipe it in from zstdcat"},
    {"BZh?1AY&SY", "compressed with bzip2", "unpack it, or pipe it in from bzcat"},
    {"\4\42\115\30", "compressed with LZ4", "unpack it, or pipe it in from lz4cat"},
    {"\37\235", "compressed as .Z", "unpack it, or pipe it in from zcat"},
    {"7z\274\257|Rar!\32", "a 7z or RAR archive", "unpack it"},
    {"ustar\0|ustar  \0"sv, "a tar archive", "unpack it, or pipe one file in from tar -xOf", 257},
    {"\320\317\21\340", "an old .xls workbook or one with a password",
     "save it as plain .xlsx or CSV"},
    {"mimetypeapplication/vnd.oasis", "an OpenDocument file such as .ods",
     "save it as .xlsx or CSV", 30},
    {"\211HDF", "in HDF5 format", "read it with h5py, and save the arrays with numpy.savez"},
    {"CDF\1|CDF\2|CDF\5", "in NetCDF format", "export it with xarray's to_dataframe().to_csv()"},
    {"PAR1\25", "in Parquet format", "export it with pandas.read_parquet(path).to_csv()"},
    {"ARROW1\0"sv, "in Arrow or Feather format",
     "export it with pandas.read_feather(path).to_csv()"},
    {"SQLite format 3\0"sv, "an SQLite database", "export a query with sqlite3 -header -csv"},
    {"\200\2|\200\3|\200\4\225|\200\5\225", "a Python pickle, which is never loaded",
     "save the arrays with numpy.savez, or as CSV"},
    {"Octave-1-", "in Octave's own binary format", "save it with -v7 or -text"},
    {"RDX?\nX\n|X\n\0\0\0\2\0|X\n\0\0\0\3\0"sv, "saved by R", "export it with write.csv"},
    {"ULog\1\22\65", "a PX4 ULog", "export it with ulog2csv, from pyulog"},
    {"\243\225\200", "an ArduPilot log", "export it with mavlogdump.py --format csv --types NAME"},
    {"#ROSBAG V", "a ROS bag", "export a topic with rostopic echo -b FILE -p TOPIC"},
    {"\211MCAP", "an MCAP recording", "export its topics as CSV, as with PlotJuggler"},
    {"TDSm", "in LabVIEW's TDMS format", "export it as .lvm, .xlsx or CSV"},
    {"MDF     ?.??|UnFinMF ", "an ASAM MDF measurement",
     "export it as CSV or MAT, as with asammdf"},
    {"LOGG\220", "a Vector BLF log", "decode its signals and export them as CSV or MAT"},
    {"\"TOB?\",", "a Campbell TOB table", "convert it to TOA5 with CardConvert"},
    {":WFM#0", "a Tektronix waveform", "save it as CSV", 2},
    {"RIFF????WAVE|RF64????WAVE", "a WAV recording",
     "read it with scipy.io.wavfile, and save the samples with numpy.save"},
    {"%PDF-", "a PDF document", "export the data as CSV"},
    {"\211PNG|\377\330\377", "a picture", "save the data themselves as CSV"},
});

constexpr auto text_formats = std::to_array<Foreign>({
    {"<?xml", "an XML file", "export the data as CSV"},
    {"<!DOCTYPE", "a web page", "save the data themselves as CSV"},
    {"version https://git-lfs", "a Git LFS pointer", "fetch the file with git lfs pull"},
});

bool matches(const Foreign& format, std::string_view start) {
  start.remove_prefix(std::min(format.offset, start.size()));
  const auto fits = [](char wanted, char byte) { return wanted == '?' || wanted == byte; };
  for (std::string_view rest = format.signatures; !rest.empty();) {
    const std::string_view signature = rest.substr(0, rest.find('|'));
    if (std::ranges::equal(signature, start.substr(0, signature.size()), fits)) return true;
    rest.remove_prefix(std::min(signature.size() + 1, rest.size()));
  }
  return false;
}

/// What is left is the ASCII of text in UTF-16 or UTF-32 too.
std::string without_nuls(std::string_view start) {
  std::string letters(start);
  std::erase(letters, '\0');
  return letters;
}

/// Its header is text, which LTspice writes in UTF-16.
void refuse_spice_raw(std::string_view letters, const Settings& settings) {
  if (letters.find("Title:") > 3 || letters.find("\nPlotname:") == npos ||
      letters.find("\nNo. Variables:") == npos) {
    return;
  }
  settings.fail(fmt::format(
      "it is a {}SPICE raw file; export it with File > Export data as text in LTspice, or with "
      "wrdata in ngspice",
      letters.find("\nValues:") == npos ? "binary " : ""));
}

}  // namespace

FileFormat detect_format(std::string_view start, const Settings& settings) {
  start = start.substr(0, telling_size);
  if (starts_like_mat(start)) return FileFormat::mat;
  if (starts_like_numpy(start)) return FileFormat::numpy;
  for (const Foreign& format : binary_formats) {
    if (matches(format, start))
      settings.fail(fmt::format("it is a binary file, {}; {}", format.what, format.advice));
  }
  if (start.starts_with(zip_signature)) return FileFormat::xlsx;
  for (const Foreign& format : text_formats) {
    if (matches(format, start))
      settings.fail(fmt::format("it is {}; {}", format.what, format.advice));
  }
  const std::string letters = without_nuls(start);
  refuse_spice_raw(letters, settings);
  if (starts_like_octave_text(letters)) return FileFormat::octave_text;
  // Such a file is a MAT file of version 4 whose first header is damaged.
  const bool has_mark = start.starts_with("\xff\xfe") || start.starts_with("\xfe\xff");
  const bool is_binary = start.substr(0, 4).find('\0') != npos && !has_mark;
  return is_binary && lower_case(settings.source).ends_with(".mat") ? FileFormat::mat
                                                                    : FileFormat::text;
}

void require_lines(std::string_view start, const Settings& settings) {
  const FileFormat format = detect_format(start, settings);
  if (format == FileFormat::text) return;
  if (format == FileFormat::octave_text && shows_plain_rows(without_nuls(start))) return;
  settings.fail("only rows of text can be read line by line; give the file's path instead");
}

void fail_as_binary(const Settings& settings) {
  settings.fail(
      "it is a binary file in a format that is not known; export the data as CSV, .xlsx, .mat or "
      ".npz");
}

}  // namespace hullfit::data
