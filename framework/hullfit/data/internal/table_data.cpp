#include <fmt/format.h>

#include <algorithm>
#include <hullfit/data/internal/table_data.hpp>

namespace hullfit::data {

void LineMap::add(std::size_t row, std::size_t line) {
  if (!runs_.empty()) {
    Run& last = runs_.back();
    if (row == last.row + 1) last.step = line - last.line;
    if (line == last.line + (row - last.row) * last.step) return;
  }
  runs_.push_back({row, line, 1});
}

void LineMap::append(const LineMap& part, std::size_t first_row, std::size_t first_line) {
  for (const Run& run : part.runs_) {
    runs_.push_back({first_row + run.row, first_line + run.line, run.step});
  }
}

std::size_t LineMap::line_of(std::size_t row) const {
  const Run& run = *std::prev(std::partition_point(
      runs_.begin(), runs_.end(), [row](const Run& other) { return other.row <= row; }));
  return run.line + (row - run.row) * run.step;
}

std::string TableData::describe_row(std::size_t row) const {
  const std::size_t number = first_row + row + 1;
  if (lines.empty()) return fmt::format("{}, data row {}", source, number);
  return fmt::format("{}, {} {} (data row {})", source, line_word, lines.line_of(row), number);
}

}  // namespace hullfit::data
