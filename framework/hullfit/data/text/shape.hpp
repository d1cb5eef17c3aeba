#pragma once

#include <cstddef>
#include <cstdint>
#include <hullfit/data/internal/cell.hpp>
#include <hullfit/data/internal/settings.hpp>
#include <hullfit/data/text/fields.hpp>
#include <optional>
#include <string_view>
#include <vector>

namespace hullfit::data {

/// The first lines of a file, from which its layout is worked out.
struct Sample {
  std::vector<std::string_view> lines;
  /// The number in the file of `lines[0]`.
  std::size_t first_line = 1;
  /// A sheet's cells cannot slip sideways, so its rows may have any length.
  bool is_grid = false;

  std::size_t line_number(std::size_t index) const;
};

/// What a column mostly holds.
enum class Role : std::uint8_t { nothing, numbers, text };

/// One line, held against the columns' roles.
struct Tally {
  std::size_t fields = 0;
  /// Without the empty fields at the end.
  std::size_t used = 0;
  /// These two count only in the columns of numbers.
  std::size_t numbers = 0;
  std::size_t texts = 0;
  bool has_text_in_empty_column = false;
  /// Of the first field that is not empty.
  bool starts_with_text = false;
};

/// What a data row looks like. Here any spelling of a number counts, so that a wrong `decimal`
/// gives an error at a cell and not a strange layout.
struct Shape {
  char delimiter = no_delimiter;
  bool is_grid = false;
  /// The usual number of fields in a row.
  std::size_t fields = 0;
  /// Up to the last column that holds anything.
  std::vector<Role> roles;
  bool has_quoted_first_column = false;

  Role role(std::size_t column) const {
    return column < roles.size() ? roles[column] : Role::nothing;
  }
  std::size_t numeric_count() const;
  /// The number of columns up to the last one of numbers.
  std::size_t numeric_extent() const;

  Fields split(std::string_view line) const;
  Tally tally(const Fields& cells) const;
  /// False for a row whose first cell is a label such as #12, or a failed reading such as #ERR.
  bool is_comment(std::string_view line) const;
};

struct Body {
  Shape shape;
  /// The first line of the sample that is a data row beyond doubt.
  std::size_t anchor = 0;
  /// Whether a longer sample is unlikely to change this.
  bool is_settled = false;
};

/// The delimiters worth trying on the lines, the likeliest first.
std::vector<char> delimiters_to_try(const Sample& sample, const Settings& settings);

/// Whether the line is Excel's "sep=;".
bool declares_delimiter(std::string_view line);

/// Finds the delimiter and the block of lines that give the most numbers. Nothing if none has any.
std::optional<Body> find_body(const Sample& sample, const Settings& settings);

}  // namespace hullfit::data
