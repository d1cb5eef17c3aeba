#include <unistd.h>

#include <hullfit/data/internal/text_table.hpp>
#include <hullfit/data/read.hpp>

namespace hullfit::data {

Table read_table(const std::filesystem::path& path, const ReadOptions& options,
                 const Context& context) {
  const bool is_standard_input = path == "-";
  const Settings settings(is_standard_input ? "standard input" : path.string(), options);
  FileInput input = is_standard_input ? FileInput(STDIN_FILENO, settings, context)
                                      : FileInput(path, settings, context);
  return Table(std::make_shared<const TableData>(read_text(input, settings, context)));
}

Table parse_table(std::string source, std::string_view text, const ReadOptions& options,
                  const Context& context) {
  const Settings settings(std::move(source), options);
  MemoryInput input(text);
  return Table(std::make_shared<const TableData>(read_text(input, settings, context)));
}

}  // namespace hullfit::data
