#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <hullfit/data/digits.hpp>
#include <hullfit/data/internal/gap.hpp>
#include <hullfit/data/internal/limits.hpp>
#include <hullfit/data/text/row_parser.hpp>
#include <hullfit/data/text/stray_nuls.hpp>

namespace hullfit::data {
namespace {

/// Takes a finite number into its column's `digits`, reading the text only if it can matter.
[[gnu::noinline]] void weigh_digits(std::string_view text, double value, Digits& digits) {
  if (digits == Digits::lost) return;
  if (digits == Digits::long_decimals && std::isnormal(value) && value != std::trunc(value)) return;
  digits = mixed(digits, digits_of(text, value));
}

/// The hot path: a field that is just a finite number, with the column's known decimal mark.
/// Any other field is left for `parse_cell`, which would read these the same.
[[gnu::flatten, gnu::always_inline]] inline bool read_plain_number(FieldCursor& cursor,
                                                                   char decimal, double& value,
                                                                   Digits& digits) {
  const char* start = cursor.position();
  if (cursor.end() - start > 1 && *start == '+' && is_digit(start[1])) ++start;
  const auto [stop, error] = fast_float::from_chars_advanced(
      start, cursor.end(), value, fast_float::parse_options(fast_float::general, decimal));
  if (error != std::errc() || stop[-1] == ',') return false;
  const std::string_view text(start, stop);
  if (text.size() <= most_short_digits && std::isnormal(value)) [[likely]] {
    return cursor.end_field_at(stop);
  }
  if (!std::isfinite(value) || !cursor.end_field_at(stop)) return false;
  if (text.size() > 1) weigh_digits(text, value, digits);
  return true;
}

/// A mark that no line holds, for columns that have shown only whole numbers.
constexpr char no_decimal = '\n';

}  // namespace

std::size_t quote_limit(const Layout& layout) {
  return std::clamp<std::size_t>(20'000 / layout.column_count(), 2, 2'000);
}

RowParser::RowParser(const Layout& layout, const Settings& settings)
    : layout_(layout),
      settings_(settings),
      quote_limit_(quote_limit(layout)),
      columns_(layout.column_count()) {}

const RowBlock& RowParser::parse(const std::string& text) {
  using Kind = LineVerdict::Kind;
  std::string_view chunk = text;
  block_ = {.cells = std::move(block_.cells)};
  const std::size_t width = columns_.size();
  // One pass finds both a NUL and a quoted break.
  const bool is_plain =
      !layout_.translator && ::strchrnul(text.c_str(), quoted_break) == text.c_str() + text.size();
  allowance_ = limits::free_cells;
  while (!chunk.empty()) {
    std::string_view line = take_line(chunk);
    const std::size_t offset = block_.row_count * width;
    if (offset + width > block_.cells.size()) block_.cells.resize(2 * (offset + width));
    // Short rows under a very wide header would take memory out of all proportion to the file.
    if (allowance_ < width) {
      settings_.fail(fmt::format(
          "it has {} columns, but long stretches of rows fill fewer than 1 in {} of them", width,
          limits::cells_per_filled_cell));
    }
    double* const row = block_.cells.data() + offset;
    std::size_t height = 1;
    Kind kind = Kind::row;
    if (!is_plain) [[unlikely]] {
      height += static_cast<std::size_t>(std::ranges::count(line, quoted_break));
      kind = prepare(line);
      if (kind == Kind::garbled) {
        std::fill_n(row, width, make_gap(Gap::garbled));
        allowance_ -= width - std::min(width, limits::cells_per_filled_cell);
      }
    }
    if (kind == Kind::row ? parse_row(line, row) : kind == Kind::garbled) {
      block_.lines.add(block_.row_count++, block_.line_count);
    }
    block_.line_count += height;
  }
  block_.digits.reserve(width);
  for (const ColumnState& column : columns_) block_.digits.push_back(column.digits);
  return block_;
}

LineVerdict::Kind RowParser::prepare(std::string_view& line) {
  using Kind = LineVerdict::Kind;
  if (line.find('\0') != npos) {
    const NulHarm harm = blank_out_nuls(cleaned_.assign(line));
    if (harm == NulHarm::garbled) return Kind::garbled;
    if (harm == NulHarm::rows_lost_above) {
      block_.breaks.push_back(block_.row_count);
      add_remark(
          "starts with a block of NUL bytes, where text may be lost; it is a break in the record",
          cleaned_);
    } else if (cleaned_ != line) {
      add_remark("has stray NUL bytes, which were passed over", cleaned_);
    }
    line = cleaned_;
  }
  if (!layout_.translator || trimmed(line).empty()) return Kind::row;
  if (comment_marker_size(line) > 0) return Kind::ignored;
  translated_.clear();
  const LineVerdict verdict = layout_.translator->translate(line, translated_);
  if (!verdict.remark.empty()) add_remark(verdict.remark, line);
  if (verdict.kind == Kind::boundary) block_.breaks.push_back(block_.row_count);
  line = translated_;
  return verdict.kind;
}

void RowParser::add_remark(std::string_view remark, std::string_view line) {
  auto found = std::ranges::find(block_.remarks, remark, &RowBlock::Remark::remark);
  if (found == block_.remarks.end())
    found = block_.remarks.insert(found, {remark, block_.line_count, excerpt(trimmed(line))});
  ++found->count;
}

bool RowParser::parse_row(std::string_view line, double* row) {
  const Shape& shape = layout_.shape;
  if (!line.empty() && !is_digit(line[0]) && line[0] != '-' && shape.is_comment(line)) return false;
  const std::size_t width = columns_.size();
  std::size_t count = 0;
  std::size_t empty_count = 0;
  bool has_surplus = false;
  slow_cells_.clear();
  for (FieldCursor cursor(line, shape.delimiter); !cursor.is_done(); ++count) {
    if (count < width && columns_[count].decimal != 0 &&
        read_plain_number(cursor, columns_[count].decimal, row[count], columns_[count].digits)) {
      continue;
    }
    const std::string_view text = cursor.next().text;
    if (text.empty()) ++empty_count;
    if (count >= width && (text.empty() || has_surplus)) continue;
    has_surplus = count >= width;
    slow_cells_.push_back({count, text, parse_cell(text, settings_.conventions)});
  }
  if (empty_count == count) {
    block_.empty_rows.push_back(
        {block_.row_count, block_.line_count, count > 1 || width == 1 || shape.is_grid});
    return false;
  }
  const std::size_t filled = shape.is_grid ? count - empty_count : count;
  allowance_ =
      std::min(limits::free_cells, allowance_ - width + filled * limits::cells_per_filled_cell);
  const bool is_irregular = has_surplus || count < std::min(shape.fields, width);
  if (is_irregular && !shape.is_grid && !fits(count)) {
    std::fill_n(row, width, make_gap(Gap::ragged, static_cast<std::uint32_t>(count)));
    return true;
  }
  for (const SlowCell& slow : slow_cells_) {
    if (slow.column >= width) break;
    row[slow.column] = slow.cell.value;
    record(slow);
  }
  std::fill(row + std::min(count, width), row + width, make_gap(Gap::empty));
  return true;
}

// A row of unusual length is sound only if it differs in a remark at its end.
bool RowParser::fits(std::size_t field_count) const {
  if (field_count < layout_.least_fields) return false;
  const std::size_t width = columns_.size();
  const Shape& shape = layout_.shape;
  bool ends_in_text = false;
  for (const SlowCell& slow : slow_cells_) {
    if (slow.column >= width) {
      return ends_in_text || (slow.cell.is_text() && !starts_like_number(slow.text) &&
                              shape.role(width - 1) == Role::numbers);
    }
    if (slow.cell.is_text() && shape.role(slow.column) == Role::numbers) return false;
    ends_in_text = slow.column + 1 == width && slow.cell.is_text();
  }
  return true;
}

void RowParser::record(const SlowCell& slow) {
  const Spelling spelling = slow.cell.spelling;
  if (spelling >= Spelling::missing) return;
  ColumnState& column = columns_[slow.column];
  column.digits = mixed(column.digits, slow.cell.digits);
  if (const std::optional<double> value = slow.cell.month_first_value)
    block_.month_first_values.push_back({slow.column, block_.row_count, *value});
  if (spelling >= Spelling::infinite) {
    if (column.quote_count == quote_limit_) return;
    ++column.quote_count;
  } else if ((column.spellings & bit(spelling)) != 0) {
    return;
  }
  column.spellings |= bit(spelling);
  block_.witnesses.push_back({slow.column, block_.row_count, spelling, excerpt(slow.text)});

  if (spelling == Spelling::whole_number && column.decimal == 0) column.decimal = no_decimal;
  if (spelling == Spelling::decimal_point) column.decimal = '.';
  if (spelling == Spelling::decimal_comma && layout_.shape.delimiter != ',') column.decimal = ',';
}

}  // namespace hullfit::data
