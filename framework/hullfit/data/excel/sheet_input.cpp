#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <hullfit/data/excel/sheet_input.hpp>
#include <hullfit/data/internal/dates.hpp>
#include <hullfit/data/internal/limits.hpp>
#include <hullfit/data/text/fields.hpp>
#include <iterator>
#include <optional>

namespace hullfit::data {
namespace {

std::string text_cell(std::string_view text) {
  constexpr std::size_t longest = 1024;  // One shared string may fill any number of cells.
  if (text.empty()) return {};
  std::string cell = "\"";
  for (const char& letter : text.substr(0, longest)) {
    if (letter == '\n' && &letter != text.data() && (&letter)[-1] == '\r') continue;
    cell += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;
    if (letter == '"') cell += letter;
  }
  return cell + (text.size() > longest ? "...\"" : "\"");
}

/// From 1, for a reference such as AB12; 0 if there is none.
std::size_t column_number(std::string_view reference) {
  std::size_t number = 0;
  for (const char letter : reference.substr(0, 4)) {
    if (letter < 'A' || letter > 'Z') break;
    number = number * 26 + static_cast<std::size_t>(letter - 'A') + 1;
  }
  return number;
}

/// Whether a row has text and, formulas aside, no numbers.
bool holds_words_only(pugi::xml_node row) {
  bool has_words = false;
  for (const pugi::xml_node cell : row) {
    if (!child_named(cell, "f").empty() || cell.first_child().empty()) continue;
    if (!is_listed(attribute_of(cell, "t"), " s str inlineStr ")) return false;
    has_words = true;
  }
  return has_words;
}

}  // namespace

SheetInput::SheetInput(const Archive& archive, const Workbook& workbook,
                       const Workbook::Sheet& sheet, const Context& context,
                       std::set<std::size_t> trusted_columns)
    : archive_(archive),
      workbook_(workbook),
      context_(context),
      rows_(archive, sheet.part, limits::decompressed_bytes, "sheetData", "row"),
      trusted_columns_(std::move(trusted_columns)) {}

std::set<std::size_t> SheetInput::columns_with_real_zeros() const {
  std::set<std::size_t> columns;
  std::ranges::set_intersection(doubted_columns_, calculated_columns_,
                                std::inserter(columns, columns.end()));
  return columns;
}

bool SheetInput::produce(std::string& text) {
  context_.check_cancelled();
  if (next_row_.empty()) {
    if (!rows_.next(batch_)) return false;
    next_row_ = batch_.first_child();
  }
  const std::size_t start = text.size();
  for (; !next_row_.empty() && text.size() - start < limits::mebibyte;
       next_row_ = next_row_.next_sibling()) {
    if (is_named(next_row_, "row")) write_row(next_row_, text);
  }
  text_size_ += text.size() - start;
  if (text_size_ > limits::decompressed_bytes) {
    archive_.settings().fail(fmt::format("the sheet's text is longer than the limit of {} MiB",
                                         limits::decompressed_bytes / limits::mebibyte));
  }
  return true;
}

void SheetInput::write_row(pugi::xml_node row, std::string& text) {
  const std::size_t number = parse_index(attribute_of(row, "r")).value_or(row_count_ + 1);
  if (number <= row_count_ || number > limits::sheet_rows) {
    archive_.fail_as_damaged(fmt::format("row {} is out of place", number));
  }
  text.append(number - row_count_ - 1, '\n');
  row_count_ = number;
  std::size_t column = 0;
  std::size_t last_written = 1;
  std::optional<bool> is_wordy;
  std::erase_if(spills_, [number](const Spill& spill) { return spill.last_row < number; });
  for (const pugi::xml_node cell : row) {
    if (!is_named(cell, "c")) continue;
    const std::size_t stated = column_number(attribute_of(cell, "r"));
    if ((stated != 0 && stated <= column) || std::max(stated, column + 1) > limits::sheet_columns) {
      archive_.fail_as_damaged(fmt::format("a cell of row {} is out of place", number));
    }
    column = std::max(stated, column + 1);
    std::string content;
    if (lacks_saved_value(cell, column)) {
      if (!is_wordy) is_wordy = holds_words_only(row);
      content = *is_wordy ? unsaved_text : unsaved_number;
      has_unsaved_formulas_ = true;
    } else {
      content = cell_text(cell);
    }
    if (content.empty()) continue;
    text.append(column - last_written, '\t');
    text += content;
    ++filled_count_;
    last_written = column;
  }
  text += '\n';
  cell_count_ += last_written;
  if (cell_count_ > limits::free_cells + limits::cells_per_filled_cell * filled_count_) {
    archive_.settings().fail(
        fmt::format("its rows reach column {}, but fill fewer than 1 in {} of their cells",
                    last_written, limits::cells_per_filled_cell));
  }
}

bool SheetInput::lacks_saved_value(pugi::xml_node cell, std::size_t column) {
  const pugi::xml_node formula = child_named(cell, "f");
  const auto covers = [column](const Spill& spill) {
    return column >= spill.first_column && column <= spill.last_column;
  };
  if (formula.empty() && std::ranges::none_of(spills_, covers)) return false;
  const std::string_view range = attribute_of(formula, "ref");
  if (attribute_of(formula, "t") == "array" && std::ranges::none_of(spills_, covers)) {
    const std::string_view last = range.substr(range.find(':') + 1);
    const std::string_view last_row = last.substr(last.find_last_not_of("0123456789") + 1);
    spills_.push_back({column, column_number(last), parse_index(last_row).value_or(0)});
  }
  const std::string_view type = attribute_of(cell, "t");
  if (type == "inlineStr" || type == "s") return false;
  const pugi::xml_node value = child_named(cell, "v");
  const std::string_view stored = value.child_value();
  // A formula may truly give empty text.
  if (value.empty() || (stored.empty() && type != "str")) return true;
  if (!workbook_.asks_for_recalculation || trusted_columns_.contains(column)) return false;
  const bool is_stand_in = stored.find_first_not_of("0.") == npos;
  if (is_stand_in) doubted_columns_.insert(column);
  if (!is_stand_in && type != "str") calculated_columns_.insert(column);
  return is_stand_in;
}

std::string SheetInput::cell_text(pugi::xml_node cell) const {
  const std::string_view type = attribute_of(cell, "t");
  if (type == "inlineStr") return text_cell(rich_text(child_named(cell, "is")));
  const std::string_view stored = child_named(cell, "v").child_value();
  if (stored.empty()) return "";
  if (type == "s") {
    const std::vector<std::size_t>& starts = workbook_.text_starts;
    const std::size_t index = parse_index(stored).value_or(starts.size());
    if (index >= starts.size() - 1) archive_.fail_as_damaged("a cell's text is missing");
    return text_cell(
        std::string_view(workbook_.texts).substr(starts[index], starts[index + 1] - starts[index]));
  }
  if (!type.empty() && type != "n") return text_cell(unescaped(stored));
  const std::size_t style = parse_index(attribute_of(cell, "s")).value_or(0);
  return number_text(trimmed(stored), style < workbook_.styles.size() ? workbook_.styles[style]
                                                                      : Workbook::Style::number);
}

std::string SheetInput::number_text(std::string_view stored, Workbook::Style style) const {
  if (stored.find_first_not_of("0123456789.+-eE") != npos) return text_cell(stored);
  if (style == Workbook::Style::number) {
    std::string text(stored);
    const std::size_t point = text.find('.');
    if (point == npos) return text;
    // A stored 1.234 is never thousands, and 1.2340 says so.
    if (text.size() - point == 4 && text.find_first_of("eE") == npos) text += '0';
    if (archive_.settings().conventions.decimal == ',') text[point] = ',';
    return text;
  }
  constexpr double year_10000 = 2'957'000;
  const double serial = parse_cell(stored, {.decimal = '.'}).value;
  const double days = std::floor(std::abs(serial));
  const double seconds = (std::abs(serial) - days) * seconds_per_day;
  constexpr double longest_duration = 10'000;
  if ((style == Workbook::Style::time && days < longest_duration) ||
      (style == Workbook::Style::date_or_time && days < 1)) {
    return (serial < 0 ? "-" : "") + format_moment(static_cast<int>(days), seconds, false);
  }
  if (!(serial >= 0 && serial < year_10000)) return "date out of range";
  // The 1900 system counts a 29 February that 1900 did not have.
  const int epoch = workbook_.counts_from_1904 ? 24'107 : (days < 60 ? 25'568 : 25'569);
  // Spreadsheets keep dates to the millisecond; the digits beyond are rounding.
  return format_moment(static_cast<int>(days) - epoch, std::round(seconds * 1000) / 1000, true);
}

}  // namespace hullfit::data
