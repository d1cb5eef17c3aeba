#pragma once

#include <cstddef>
#include <hullfit/data/internal/settings.hpp>
#include <hullfit/data/internal/table_data.hpp>
#include <hullfit/data/text/heading.hpp>
#include <hullfit/data/text/shape.hpp>
#include <hullfit/data/text/translator.hpp>
#include <memory>
#include <string>
#include <vector>

namespace hullfit::data {

/// All that the first lines say about a table.
struct Layout {
  Shape shape;
  /// A row with fewer fields has lost one, and there is no telling which.
  std::size_t least_fields = 0;
  /// The line in the file on which the rows start.
  std::size_t first_line = 1;
  /// The table without its rows.
  TableData blank;
  bool has_header = false;
  /// Directly above `first_line`.
  std::size_t empty_rows_above = 0;
  /// For a log whose lines are not delimited rows as they stand.
  std::shared_ptr<const Translator> translator;

  std::size_t column_count() const { return blank.names.size(); }
};

/// For `inspect`.
std::string delimiter_name(char delimiter);

/// Names the columns. `encoding` is empty if neither the file nor the user states one.
Layout make_layout(const Sample& sample, const Shape& shape, const Heading& heading,
                   const Settings& settings, const std::string& encoding);

}  // namespace hullfit::data
