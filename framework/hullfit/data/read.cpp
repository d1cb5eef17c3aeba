#include <unistd.h>

#include <hullfit/data/excel/xlsx_table.hpp>
#include <hullfit/data/internal/file_format.hpp>
#include <hullfit/data/internal/seekable_file.hpp>
#include <hullfit/data/matlab/mat_table.hpp>
#include <hullfit/data/read.hpp>
#include <hullfit/data/text/text_table.hpp>
#include <new>

namespace hullfit::data {
namespace {

/// `path` is empty if the bytes cannot be read a second time.
Table read_any_format(Input& input, std::string path, const Settings& settings,
                      const Context& context) {
  try {
    constexpr std::size_t longest_signature = 128;
    const FileFormat format = detect_format(input.peek(longest_signature), settings);
    std::optional<SeekableFile> copy;
    if (format != FileFormat::text && path.empty()) path = copy.emplace(input, settings).path();
    const auto read_binary = format == FileFormat::mat ? read_mat : read_xlsx;
    return Table(std::make_shared<const TableData>(format == FileFormat::text
                                                       ? read_text(input, settings, context)
                                                       : read_binary(path, settings, context)));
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
    return read_any_format(input, {}, settings, context);
  }
  const Settings settings(path.string(), options);
  FileInput input(path, settings, context);
  return read_any_format(input, input.expected_size() > 0 ? path.string() : "", settings, context);
}

Table parse_table(std::string source, std::string_view bytes, const ReadOptions& options,
                  const Context& context) {
  const Settings settings(std::move(source), options);
  MemoryInput input(bytes);
  return read_any_format(input, {}, settings, context);
}

}  // namespace hullfit::data
