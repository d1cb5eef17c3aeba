#pragma once

#include <cstddef>
#include <hullfit/data/text/layout.hpp>
#include <vector>

namespace hullfit::data {

/// Tells the empty rows that break a record from those that only space its rows out.
///
/// The *gap* above a data row is the longest run of empty rows since the one before it; a comment
/// ends a run, as it takes a line of its own in double-spaced text. The *spacing* is the narrowest
/// gap, which is 0 once two rows touch. A wider gap is a break.
class Spacing {
 public:
  explicit Spacing(const Layout& layout);

  /// In the file's order. `next_row` is the data row that follows, from 0 in the whole input.
  void add_empty_row(std::size_t next_row, std::size_t line);

  /// The rows that follow a break, in a whole file of `row_count` rows.
  std::vector<std::size_t> breaks_in_file(std::size_t row_count);
  /// Those since the last call, each judged by the lines above it alone.
  std::vector<std::size_t> breaks_so_far(std::size_t row_count);

 private:
  /// Consecutive rows that have equal gaps above them.
  struct Stretch {
    std::size_t first_row;
    std::size_t end_row;
    std::size_t gap;
  };

  void close_gap();
  void narrow_spacing(const Stretch& stretch);

  bool heeds_header_;
  std::size_t gap_above_first_row_ = 0;
  std::vector<Stretch> stretches_;
  /// The narrowest gap between the rows before `spaced_rows_`.
  std::size_t spacing_ = npos;
  std::size_t spaced_rows_ = 1;

  /// The gap that may still grow, and its latest run.
  std::size_t open_row_ = 0;
  std::size_t open_gap_;
  std::size_t run_;
  std::size_t line_after_run_;
};

}  // namespace hullfit::data
