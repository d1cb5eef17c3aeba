#include <algorithm>
#include <hullfit/data/text/spacing.hpp>
#include <utility>

namespace hullfit::data {

// In a single column every other value may be missing, so the header must be set apart too.
Spacing::Spacing(const Layout& layout)
    : heeds_header_(layout.has_header && layout.column_count() == 1),
      open_gap_(layout.empty_rows_above),
      run_(layout.empty_rows_above),
      line_after_run_(layout.first_line) {}

void Spacing::add_empty_row(std::size_t next_row, std::size_t line) {
  if (next_row != open_row_) close_gap();
  run_ = line == line_after_run_ ? run_ + 1 : 1;
  line_after_run_ = line + 1;
  open_row_ = next_row;
  open_gap_ = std::max(open_gap_, run_);
}

void Spacing::close_gap() {
  const std::size_t gap = std::exchange(open_gap_, 0);
  if (gap == 0) return;
  if (open_row_ == 0) {
    gap_above_first_row_ = gap;
  } else if (!stretches_.empty() && stretches_.back().end_row == open_row_ &&
             stretches_.back().gap == gap) {
    ++stretches_.back().end_row;
  } else {
    stretches_.push_back({open_row_, open_row_ + 1, gap});
  }
}

void Spacing::narrow_spacing(const Stretch& stretch) {
  spacing_ = stretch.first_row == spaced_rows_ ? std::min(spacing_, stretch.gap) : 0;
  if (heeds_header_) spacing_ = std::min(spacing_, gap_above_first_row_);
  spaced_rows_ = stretch.end_row;
}

std::vector<std::size_t> Spacing::breaks_in_file(std::size_t row_count) {
  if (open_row_ < row_count) close_gap();
  for (const Stretch& stretch : stretches_) narrow_spacing(stretch);
  if (spaced_rows_ < row_count) spacing_ = 0;
  // One gap alone shows no habit.
  if (row_count == 2) spacing_ = std::min(spacing_, gap_above_first_row_);
  std::vector<std::size_t> breaks;
  for (const Stretch& stretch : stretches_) {
    if (stretch.gap <= spacing_) continue;
    for (std::size_t row = stretch.first_row; row < stretch.end_row; ++row) breaks.push_back(row);
  }
  return breaks;
}

std::vector<std::size_t> Spacing::breaks_so_far(std::size_t row_count) {
  if (open_row_ < row_count) close_gap();
  std::vector<std::size_t> breaks;
  for (const Stretch& stretch : std::exchange(stretches_, {})) {
    narrow_spacing(stretch);
    for (std::size_t row = stretch.first_row; row < stretch.end_row; ++row) {
      if (stretch.gap > (row == 1 ? gap_above_first_row_ : spacing_)) breaks.push_back(row);
    }
  }
  return breaks;
}

}  // namespace hullfit::data
