#include <algorithm>
#include <hullfit/data/internal/seekable_file.hpp>
#include <hullfit/data/matlab/mat_table.hpp>
#include <hullfit/data/matlab/mat_versions.hpp>
#include <hullfit/data/matlab/modelica.hpp>

namespace hullfit::data {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t header_size = 128;

/// The last bytes of the header of version 5 and later, in that file's byte order.
std::string_view version_of(std::string_view start) {
  return start.substr(std::min(start.size(), header_size - 4), 4);
}

bool has_header(std::string_view start) {
  return version_of(start) == "\0\1IM"sv || version_of(start) == "\1\0MI"sv ||
         (start.starts_with("MATLAB ") && start.find("MAT-file") == 11);
}

Variables read_variables(Input& input, const Settings& settings, const Context& context) {
  const std::string_view start = input.peek(header_size);
  if (version_of(start) == "\0\2IM"sv || version_of(start) == "\2\0MI"sv)
    return load_mat73(SeekableFile(input, settings).path(), settings, context);
  return has_header(start) ? read_mat5(input, settings, context) : read_mat4(input, settings);
}

}  // namespace

bool starts_like_mat(std::string_view start) {
  return has_header(start) || starts_like_mat4(start);
}

TableData read_mat(Input& input, const Settings& settings, const Context& context) {
  settings.refuse({"skip", "delimiter", "decimal", "encoding", "sheet", "dates"}, "a MAT file");
  const Variables variables = read_variables(input, settings, context);
  if (std::optional<TableData> table = modelica_table(variables, settings))
    return std::move(*table);
  return table_of_arrays(flatten(variables, settings), "MAT file", settings);
}

}  // namespace hullfit::data
