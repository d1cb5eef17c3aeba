#pragma once

#include <cstddef>
#include <hullfit/data/text/layout.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace hullfit::data {

/// A cell kept for messages: the first with its spelling in its column, or an early non-number.
struct Witness {
  std::size_t column;
  std::size_t row;
  Spelling spelling;
  std::string text;
};

/// The rows of one chunk. Rows and lines count from 0 at its start.
struct RowBlock {
  /// Row after row. It may be longer than the rows need.
  std::vector<double> cells;
  std::size_t row_count = 0;
  std::size_t line_count = 0;
  LineMap lines;
  std::vector<Witness> witnesses;
  /// By column. It also covers the parser's earlier chunks.
  std::vector<Digits> digits;

  struct MonthFirstValue {
    std::size_t column;
    std::size_t row;
    double value;
  };
  std::vector<MonthFirstValue> month_first_values;

  struct EmptyRow {
    std::size_t next_row;
    std::size_t line;
    /// Whether it may stand for a row of missing values.
    bool has_cells;
  };
  std::vector<EmptyRow> empty_rows;
  /// The rows that follow a boundary. The last may be the next block's first.
  std::vector<std::size_t> breaks;

  /// The lines that drew one remark: the first, its text, and how many there are.
  struct Remark {
    std::string_view remark;
    std::size_t line;
    std::string text;
    std::size_t count = 0;
  };
  std::vector<Remark> remarks;
};

/// How many of a column's non-numbers are kept for messages.
std::size_t quote_limit(const Layout& layout);

/// Turns chunks into numbers. Each thread has its own, and gives it chunks in the file's order.
class RowParser {
 public:
  RowParser(const Layout& layout, const Settings& settings);

  /// The block is valid until the next call.
  const RowBlock& parse(const std::string& text);

 private:
  struct ColumnState {
    unsigned spellings = 0;
    /// With which plain numbers can be read directly; 0 until the column has shown one.
    char decimal = 0;
    Digits digits = Digits::short_decimals;
    std::size_t quote_count = 0;
  };
  struct SlowCell {
    std::size_t column;
    std::string_view text;
    Cell cell;
  };

  /// For a line of a log, or one that may hold NULs. It may leave `line` in a buffer.
  LineVerdict::Kind prepare(std::string_view& line);
  void add_remark(std::string_view remark, std::string_view line);
  bool parse_row(std::string_view line, double* row);
  bool fits(std::size_t field_count) const;
  void record(const SlowCell& slow);

  const Layout& layout_;
  const Settings& settings_;
  std::size_t quote_limit_;
  std::vector<ColumnState> columns_;
  std::vector<SlowCell> slow_cells_;
  RowBlock block_;
  std::string cleaned_;
  std::string translated_;
  /// How many more cells may be made for rows that leave them off.
  std::size_t allowance_ = 0;
};

}  // namespace hullfit::data
