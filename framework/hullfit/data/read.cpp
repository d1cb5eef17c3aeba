#include <unistd.h>

#include <cstdint>
#include <hullfit/data/excel/xlsx_table.hpp>
#include <hullfit/data/internal/file_format.hpp>
#include <hullfit/data/internal/inflated_input.hpp>
#include <hullfit/data/internal/limits.hpp>
#include <hullfit/data/matlab/mat_table.hpp>
#include <hullfit/data/numpy/numpy_table.hpp>
#include <hullfit/data/octave/octave_text.hpp>
#include <hullfit/data/read.hpp>
#include <hullfit/data/text/text_table.hpp>
#include <hullfit/sdk/errors.hpp>
#include <new>

namespace hullfit::data {
namespace {

TableData read_unpacked(Input& input, const Settings& settings, const Context& context) {
  switch (detect_format(input.peek(telling_size), settings)) {
    case FileFormat::octave_text:
      return read_octave_text(input, settings, context);
    case FileFormat::mat:
      return read_mat(input, settings, context);
    case FileFormat::numpy:
      return read_numpy(input, settings, context);
    case FileFormat::xlsx:
      return read_xlsx(input, settings, context);
    default:
      return read_text(input, settings, context);
  }
}

TableData read_gzip(Input& packed, const Settings& settings, const Context& context) {
  InflatedInput input(packed, InflatedInput::Wrapping::gzip, settings, context);
  // Damage may garble the contents long before the checksum tells, and is then the cause to name.
  constexpr std::size_t most_checked_after_error = 64 * limits::mebibyte;
  TableData table;
  try {
    table = read_unpacked(input, settings, context);
  } catch (const InputError&) {
    static_cast<void>(input.skip(most_checked_after_error));
    throw;
  }
  static_cast<void>(input.skip(SIZE_MAX));
  table.facts.insert(table.facts.begin(), {"compression", "gzip"});
  return table;
}

Table read_any_format(Input& input, const Settings& settings, const Context& context) {
  try {
    const auto read = starts_like_gzip(input) ? read_gzip : read_unpacked;
    return Table(std::make_shared<const TableData>(read(input, settings, context)));
  } catch (const std::bad_alloc&) {
    settings.fail("there is not enough memory to read it; each cell takes 8 bytes");
  }
}

}  // namespace

Table read_table(const std::filesystem::path& path, const ReadOptions& options,
                 const Context& context) {
  if (path == "-") {
    const Settings settings("standard input", options);
    FileInput input(STDIN_FILENO, settings, context);
    return read_any_format(input, settings, context);
  }
  const Settings settings(path.string(), options);
  FileInput input(path, settings, context);
  return read_any_format(input, settings, context);
}

Table parse_table(std::string source, std::string_view bytes, const ReadOptions& options,
                  const Context& context) {
  const Settings settings(std::move(source), options);
  MemoryInput input(bytes);
  return read_any_format(input, settings, context);
}

}  // namespace hullfit::data
