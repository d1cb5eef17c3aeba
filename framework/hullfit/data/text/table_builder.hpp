#pragma once

#include <cstddef>
#include <hullfit/data/internal/number_buffer.hpp>
#include <hullfit/data/text/column_reading.hpp>
#include <hullfit/data/text/layout.hpp>
#include <hullfit/data/text/line_reader.hpp>
#include <hullfit/data/text/row_parser.hpp>
#include <hullfit/data/text/spacing.hpp>
#include <optional>
#include <set>
#include <vector>

namespace hullfit::data {

/// Gathers blocks of rows, in the file's order, into columns.
class TableBuilder {
 public:
  TableBuilder(const Layout& layout, LineReader::Pace pace);

  /// `progress` is the share of the input read so far, or 0 if unknown. It saves regrowing.
  void append(const RowBlock& block, double progress = 0);

  std::size_t row_count() const { return table_.row_count; }
  /// The line in the file on which the next block starts.
  std::size_t next_line() const { return next_line_; }

  /// The rows since the last call. What they showed of the spelling still holds for later ones.
  TableData finish();

 private:
  void make_room(std::size_t rows, double progress);
  char common_decimal() const;
  void add_breaks(TableData& table);
  void add_remarks(TableData& table);

  const Layout& layout_;
  LineReader::Pace pace_;
  TableData table_;
  Spacing spacing_;
  std::vector<NumberBuffer> buffers_;
  std::vector<Evidence> evidence_;
  std::size_t capacity_ = 0;
  std::size_t next_line_;
  /// The first that may stand for a row of missing values.
  std::optional<RowBlock::EmptyRow> empty_row_;
  std::set<std::size_t> noted_columns_;
  /// Rows of the whole input that follow a boundary, and are in no finished table yet.
  std::set<std::size_t> boundaries_;
  std::vector<RowBlock::Remark> remarks_;
  std::size_t noted_remarks_ = 0;
};

}  // namespace hullfit::data
