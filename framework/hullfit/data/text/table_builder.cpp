#include <fmt/format.h>

#include <algorithm>
#include <hullfit/data/text/table_builder.hpp>
#include <utility>

namespace hullfit::data {

TableBuilder::TableBuilder(const Layout& layout, LineReader::Pace pace)
    : layout_(layout),
      pace_(pace),
      table_(layout.blank),
      spacing_(layout),
      buffers_(layout.column_count()),
      evidence_(layout.column_count()),
      next_line_(layout.first_line) {}

void TableBuilder::append(const RowBlock& block, double progress) {
  const std::size_t first = table_.row_count;
  const std::size_t width = buffers_.size();
  make_room(first + block.row_count, progress);
  for (std::size_t column = 0; column < width && block.row_count > 0; ++column) {
    double* to = buffers_[column].data() + first;
    const double* from = block.cells.data() + column;
    for (std::size_t row = 0; row < block.row_count; ++row) to[row] = from[row * width];
    Digits& digits = table_.columns[column].digits;
    digits = first == 0 ? block.digits[column] : mixed(digits, block.digits[column]);
  }
  for (const Witness& witness : block.witnesses) {
    Evidence& evidence = evidence_[witness.column];
    std::vector<Quote>& quotes = table_.columns[witness.column].quotes;
    if (witness.spelling >= Spelling::infinite) {
      if (quotes.size() < quote_limit(layout_))
        quotes.push_back({first + witness.row, witness.text});
    } else if (!evidence.has(witness.spelling)) {
      evidence.spellings |= bit(witness.spelling);
      evidence.examples.push_back(
          {witness.spelling, next_line_ + block.lines.line_of(witness.row), witness.text});
    }
  }
  for (const auto& [column, row, value] : block.month_first_values)
    evidence_[column].month_first_values.emplace_back(first + row, value);
  for (const auto& [next_row, line, has_cells] : block.empty_rows) {
    spacing_.add_empty_row(table_.first_row + first + next_row, next_line_ + line);
    if (has_cells && !empty_row_) empty_row_ = {first + next_row, next_line_ + line, true};
  }
  for (const std::size_t row : block.breaks) boundaries_.insert(table_.first_row + first + row);
  for (const auto& [remark, line, text, count] : block.remarks) {
    auto found = std::ranges::find(remarks_, remark, &RowBlock::Remark::remark);
    if (found == remarks_.end()) found = remarks_.insert(found, {remark, next_line_ + line, text});
    found->count += count;
  }
  table_.lines.append(block.lines, first, next_line_);
  table_.row_count += block.row_count;
  next_line_ += block.line_count;
}

void TableBuilder::make_room(std::size_t rows, double progress) {
  if (rows <= capacity_) return;
  // The first rows may be far shorter than the rest, so the forecast is trusted only so far.
  const double growth = progress > 0 ? std::clamp(1.05 / progress, 1.1, 512.0) : 1.5;
  const auto reserve = [&](double factor) {
    capacity_ = static_cast<std::size_t>(static_cast<double>(rows) * factor) + 1;
    for (NumberBuffer& buffer : buffers_) buffer.reserve(capacity_);
  };
  try {
    reserve(growth);
  } catch (const std::bad_alloc&) {
    reserve(1.1);  // The rows may still fit where the forecast does not.
  }
}

char TableBuilder::common_decimal() const {
  unsigned spellings = 0;
  for (const Evidence& evidence : evidence_) spellings |= evidence.spellings;
  const bool has_point = (spellings & bit(Spelling::decimal_point)) != 0;
  const bool has_comma = (spellings & bit(Spelling::decimal_comma)) != 0;
  if (has_point == has_comma) return 0;
  return has_point ? '.' : ',';
}

void TableBuilder::add_breaks(TableData& table) {
  const std::size_t end = table.first_row + table.row_count;
  const std::vector<std::size_t> gaps = pace_ == LineReader::Pace::live
                                            ? spacing_.breaks_so_far(end)
                                            : spacing_.breaks_in_file(table.row_count);
  const auto later = boundaries_.lower_bound(end);
  std::set_union(gaps.begin(), gaps.end(), boundaries_.begin(), later,
                 std::back_inserter(table.breaks));
  boundaries_.erase(boundaries_.begin(), later);
  std::erase(table.breaks, 0);
  for (std::size_t& row : table.breaks) row -= table.first_row;
}

void TableBuilder::add_remarks(TableData& table) {
  for (; noted_remarks_ < remarks_.size(); ++noted_remarks_) {
    const auto& [remark, line, text, count] = remarks_[noted_remarks_];
    const std::string others = pace_ == LineReader::Pace::live ? "; later such lines get no note"
                               : count > 1 ? fmt::format("; there are {} such lines", count)
                                           : "";
    table.notes.push_back(fmt::format("{}: {} {}{} {}{}", table.source, table.line_word, line,
                                      text.empty() ? "" : fmt::format(" ('{}')", text), remark,
                                      others));
  }
}

TableData TableBuilder::finish() {
  constexpr std::size_t most_column_notes = 10;
  TableData table = std::exchange(table_, layout_.blank);
  table_.first_row = table.first_row + table.row_count;
  table_.notes.clear();
  const FileEvidence file{table.source, table.line_word, layout_.shape.delimiter, common_decimal()};
  unsigned spellings = 0;
  for (std::size_t index = 0; index < buffers_.size(); ++index) {
    Evidence& evidence = evidence_[index];
    Reading reading = settle_column(table.names[index], {buffers_[index].data(), table.row_count},
                                    evidence, file);
    evidence.month_first_values.clear();
    spellings |= evidence.spellings;
    ColumnData& column = table.columns[index];
    column.values = buffers_[index].release(table.row_count);
    column.kind = reading.kind;
    column.problem = std::move(reading.problem);
    if (!reading.note.empty() && noted_columns_.size() < most_column_notes &&
        noted_columns_.insert(index).second) {
      table.notes.push_back(std::move(reading.note));
    }
  }
  capacity_ = 0;
  add_breaks(table);
  add_remarks(table);

  const bool has_comma = (spellings & bit(Spelling::decimal_comma)) != 0;
  const bool has_point = (spellings & bit(Spelling::decimal_point)) != 0;
  if (!layout_.shape.is_grid) {
    const char* with_comma = has_point ? "point and comma" : "comma";
    table.facts.emplace_back("decimal mark", has_comma ? with_comma : "point");
  }
  if (empty_row_ && empty_row_->next_row > 0 && empty_row_->next_row < table.row_count) {
    table.notes.push_back(
        fmt::format("{}: empty rows do not count as data rows; the first is {} {}", table.source,
                    table.line_word, empty_row_->line));
  }
  empty_row_.reset();
  return table;
}

}  // namespace hullfit::data
