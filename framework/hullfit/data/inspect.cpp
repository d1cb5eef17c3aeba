#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <hullfit/data/inspect.hpp>
#include <hullfit/data/internal/dates.hpp>
#include <hullfit/data/internal/gap.hpp>
#include <hullfit/data/internal/table_data.hpp>
#include <hullfit/text/printable.hpp>

namespace hullfit::data {
namespace {

using Row = std::vector<std::string>;

/// Aligns the rows, leaving out columns that are empty below `first_value_row`.
std::string aligned(const std::vector<Row>& rows, std::size_t first_value_row) {
  constexpr std::size_t widest_padding = 40;
  std::vector<std::size_t> widths(rows.front().size());
  for (std::size_t column = 0; column < widths.size(); ++column) {
    bool has_value = false;
    for (std::size_t row = 0; row < rows.size(); ++row) {
      widths[column] = std::max(widths[column], text::display_width(rows[row][column]));
      if (row >= first_value_row && !rows[row][column].empty()) has_value = true;
    }
    widths[column] = has_value ? std::min(widths[column], widest_padding) : 0;
  }
  std::string lines;
  for (const Row& row : rows) {
    for (std::size_t column = 0; column < widths.size(); ++column) {
      if (widths[column] == 0) continue;
      lines += text::printable(row[column]);
      lines.append(widths[column] - std::min(widths[column], text::display_width(row[column])) + 2,
                   ' ');
    }
    lines.erase(lines.find_last_not_of(' ') + 1);
    lines += '\n';
  }
  return lines;
}

std::string format_value(double value, std::string_view kind) {
  if (kind == "number" || (kind == "time" && value < 0)) return fmt::format("{}", value);
  const double days = std::floor(value / seconds_per_day);
  return format_moment(static_cast<int>(days), value - days * seconds_per_day, kind == "date");
}

struct Summary {
  Interval range = empty_interval;
  std::size_t missing = 0;
  std::size_t unreadable = 0;
  std::size_t first_unreadable = 0;
};

Summary summarise(const Column& values) {
  Summary summary;
  for (std::size_t row = 0; row < values.size(); ++row) {
    const double value = values[row];
    if (!std::isnan(value)) {
      summary.range = hull(summary.range, {value, value});
    } else if (gap_of(value) <= Gap::empty) {
      ++summary.missing;
    } else if (summary.unreadable++ == 0) {
      summary.first_unreadable = row;
    }
  }
  return summary;
}

}  // namespace

std::string describe_table(const Table& table) {
  const TableData& data = *table.data_;
  std::vector<Row> facts{{"source", data.source}};
  for (const auto& [label, value] : data.facts) facts.push_back({label, value});
  std::string rows = std::to_string(data.row_count);
  if (!data.lines.empty()) {
    rows += fmt::format(" ({}s {} to {})", data.line_word, data.lines.line_of(0),
                        data.lines.line_of(data.row_count - 1));
  }
  facts.push_back({"rows", rows});

  std::vector<Row> columns{{"column", "name", "unit", "kind", "missing", "not numbers", "range"}};
  std::vector<std::string> remarks = data.notes;
  for (std::size_t index = 0; index < data.columns.size(); ++index) {
    const ColumnData& column = data.columns[index];
    const Summary summary = summarise(column.values);
    std::string kind(column.kind);
    std::string unreadable;
    std::string range;
    if (!column.problem.empty()) {
      kind = "ambiguous";
      remarks.push_back(column.problem);
    } else if (summary.range.is_empty()) {
      kind = summary.unreadable > 0 ? "text" : "empty";
    } else {
      range = fmt::format("{} to {}", format_value(summary.range.lower, kind),
                          format_value(summary.range.upper, kind));
      if (summary.unreadable > 0) {
        unreadable = std::to_string(summary.unreadable);
        remarks.push_back(table.describe_cell(index, summary.first_unreadable));
      }
    }
    columns.push_back({std::to_string(index + 1), data.names[index], column.unit, kind,
                       std::to_string(summary.missing), unreadable, range});
  }

  std::string description = aligned(facts, 0) + '\n' + aligned(columns, 1);
  if (!remarks.empty()) description += '\n';
  for (const std::string& remark : remarks)
    description += "note: " + text::printable(remark) + '\n';
  return description;
}

}  // namespace hullfit::data
