#pragma once

#include <cstddef>
#include <filesystem>
#include <hullfit/data/table.hpp>
#include <hullfit/sdk/context.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace hullfit::data {

/// Overrides for what the reader otherwise detects.
struct ReadOptions {
  /// One name for each column. They replace the header's, or stand in for a missing header.
  std::vector<std::string> names;
  /// Leading lines to pass over.
  std::optional<std::size_t> skip;
  /// One character, or tab, space, comma or semicolon.
  std::optional<std::string> delimiter;
  /// "." or ",", or point or comma.
  std::optional<std::string> decimal;
  /// Any name that iconv knows.
  std::optional<std::string> encoding;
  /// A workbook's sheet, by name or by position from 1.
  std::optional<std::string> sheet;
  /// An array or struct of a MAT, Octave or NumPy file, or several with commas between.
  std::optional<std::string> variable;
  /// day-first or month-first.
  std::optional<std::string> dates;

  bool operator==(const ReadOptions&) const = default;
};

/// Reads delimited text, a MAT, Octave or NumPy file or an .xlsx workbook, with or without gzip
/// around it, told apart by their content.
/// The path `-` is standard input. Throws `InputError` for a bad option or file.
Table read_table(const std::filesystem::path& path, const ReadOptions& options = {},
                 const Context& context = {});

/// Reads a file that is already in memory. `source` names it in messages.
Table parse_table(std::string source, std::string_view bytes, const ReadOptions& options = {},
                  const Context& context = {});

}  // namespace hullfit::data
