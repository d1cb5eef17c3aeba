#pragma once

#include <cstddef>
#include <hullfit/data/internal/cell.hpp>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace hullfit::data {

/// The spellings that a column has shown, each with its first cell.
struct Evidence {
  struct Example {
    Spelling spelling;
    std::size_t line;
    std::string text;
  };

  bool has(Spelling spelling) const { return (spellings & bit(spelling)) != 0; }

  unsigned spellings = 0;
  /// In the file's order.
  std::vector<Example> examples;
  /// The rows that have a `Cell::month_first_value`, with it.
  std::vector<std::pair<std::size_t, double>> month_first_values;
};

/// What the whole file says about its columns.
struct FileEvidence {
  std::string_view source;
  std::string_view line_word;
  char delimiter = 0;
  /// The decimal mark, if the columns show exactly one.
  char decimal = 0;
};

struct Reading {
  std::string_view kind = "number";
  /// Why the column cannot be used, if it cannot.
  std::string problem;
  /// What the user should know of a choice that was made.
  std::string note;
};

/// Decides what a column's undecided cells mean and rewrites them in `values`. The choice joins
/// the evidence, so that the rest of a stream is held to it.
Reading settle_column(std::string_view name, std::span<double> values, Evidence& evidence,
                      const FileEvidence& file);

}  // namespace hullfit::data
