#pragma once

#include <cstddef>
#include <hullfit/data/table.hpp>
#include <hullfit/text/names.hpp>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace hullfit::data {

/// The line of each row, kept as runs of evenly spaced lines.
class LineMap {
 public:
  /// Rows must be added in order, each once.
  void add(std::size_t row, std::size_t line);
  /// Adds the rows of `part`, shifted.
  void append(const LineMap& part, std::size_t first_row, std::size_t first_line);
  std::size_t line_of(std::size_t row) const;
  bool empty() const { return runs_.empty(); }

 private:
  struct Run {
    std::size_t row;
    std::size_t line;
    std::size_t step;
  };
  std::vector<Run> runs_;
};

/// A cell's text, shortened, kept for a message.
struct Quote {
  std::size_t row = 0;
  std::string text;
  /// Why it is no number, if there is more to say than the text shows.
  std::string cause;
};

struct ColumnData {
  Column values;
  Digits digits = Digits::lost;
  std::string unit;
  std::string_view kind = "number";
  /// Why the column cannot be used, if it cannot.
  std::string problem;
  /// The first few cells that are not numbers.
  std::vector<Quote> quotes;
};

/// Another name that finds a column. With an objection, using it is an error.
struct Alias {
  std::string name;
  std::size_t column = 0;
  std::string objection;
};

/// A single number that a file holds beside its columns. With an objection, using it is an error.
struct Constant {
  std::string name;
  double value = 0;
  std::string objection;
};

/// A label and its value, for `describe_table`.
using Fact = std::pair<std::string, std::string>;

/// One of the tables that were joined. Its columns are in the joined order and share the numbers.
struct Part {
  std::size_t first_row = 0;
  std::shared_ptr<const TableData> table;
};

struct TableData {
  std::string source;
  std::vector<std::string> names;
  std::vector<Alias> aliases;
  std::vector<ColumnData> columns;
  std::vector<Constant> constants;
  std::size_t row_count = 0;
  std::size_t first_row = 0;
  std::vector<std::size_t> breaks;
  /// Empty unless the table was joined.
  std::vector<Part> parts;
  LineMap lines;
  std::string_view line_word = "line";
  std::size_t usual_field_count = 0;
  std::vector<Fact> facts;
  std::vector<std::string> notes;

  std::string describe_row(std::size_t row) const;
};

using text::counted;

}  // namespace hullfit::data
