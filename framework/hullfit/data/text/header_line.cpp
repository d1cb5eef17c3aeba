#include <algorithm>
#include <hullfit/data/spelling.hpp>
#include <hullfit/data/text/header_line.hpp>
#include <hullfit/data/text/units.hpp>
#include <set>

namespace hullfit::data {
namespace {

/// Joins each word to the one before it where `belongs_to_previous` says so.
template <class Predicate>
Fields join_words(const Fields& words, Predicate belongs_to_previous) {
  Fields names;
  for (const Field& word : words) {
    if (names.empty() || names.back().is_quoted || word.is_quoted || word.text.empty() ||
        !belongs_to_previous(names.back().text, word.text)) {
      names.push_back(word);
    } else {
      names.back().text = {names.back().text.begin(), word.text.end()};
    }
  }
  return names;
}

std::optional<Fields> split_words(std::string_view line, std::size_t count) {
  Fields words = split(line, whitespace);
  if (words.size() > count && words[0].text.ends_with(':')) words.erase(words.begin());
  if (words.size() == count) return words;
  Fields spaced = join_words(words, [](std::string_view before, std::string_view word) {
    return before.data() + before.size() + 1 == word.data() && word.data()[-1] == ' ';
  });
  if (spaced.size() == count) return spaced;
  Fields with_units = join_words(words, [](std::string_view, std::string_view word) {
    return word.starts_with('(') || word.starts_with('[');
  });
  return with_units.size() == count ? std::optional(with_units) : std::nullopt;
}

/// R quotes its names and writes none above the row names.
bool lacks_row_name(const Fields& cells, const Shape& shape) {
  return cells.size() + 1 == shape.fields && shape.has_quoted_first_column &&
         std::ranges::all_of(cells, &Field::is_quoted);
}

}  // namespace

std::optional<Fields> header_cells(std::string_view line, const Shape& shape) {
  const std::size_t marker = comment_marker_size(line);
  line.remove_prefix(marker);
  Fields cells = shape.split(line);
  if (used_count(cells) == 0) return std::nullopt;
  if (lacks_row_name(cells, shape)) cells.insert(cells.begin(), Field{});
  const std::size_t count = shape.roles.size();
  if (shape.delimiter == whitespace ? cells.size() == count
                                    : cells.size() >= shape.numeric_extent()) {
    // "#<tab>x<tab>y" has a delimiter after the marker, unless the marker names a column.
    if (marker > 0 && cells.size() == shape.fields + 1 && cells[0].text.empty()) {
      cells.erase(cells.begin());
    }
    return cells;
  }
  if (marker == 0 && shape.delimiter != whitespace && shape.delimiter != '\t') return std::nullopt;
  for (const char delimiter : {'\t', ',', ';'}) {
    cells = split(trimmed(line), delimiter);
    if (used_count(cells) == count) return cells;
  }
  return split_words(line, count);
}

bool holds_units(const Fields& cells, const Shape& shape) {
  std::size_t units = 0;
  std::size_t others = 0;
  bool has_one = false;  // The unit of a ratio, or a reading.
  for (std::size_t column = 0; column < cells.size(); ++column) {
    const std::string_view text = cells[column].text;
    if (shape.role(column) != Role::numbers) continue;
    const Cell cell = parse_cell(text, {});
    if (cell.is_numeric() && text != "1") return false;
    if (cell.is_numeric()) has_one = true;
    if (cell.is_text()) ++(is_unit(text) ? units : others);
  }
  return units > others + (has_one ? 1 : 0);
}

bool is_prose(std::string_view comment, std::string_view below, const Shape& shape) {
  constexpr std::size_t most_words_in_name = 2;
  if (trimmed(below).find_first_of("([") == 0) return false;  // Those are units beyond doubt.
  const Fields cells = header_cells(comment, shape).value_or(Fields{});
  const auto is_phrase = [](const Field& cell) {
    return cell.text.find(": ") != npos ||
           split(without_unit(cell.text), whitespace).size() > most_words_in_name;
  };
  // One program would write both lines alike, but a person puts a space after a comma.
  const bool is_punctuated = comment.find(", ") != npos && below.find(", ") == npos;
  return is_punctuated || used_count(cells) > used_count(shape.split(below)) ||
         std::ranges::any_of(cells, is_phrase);
}

bool covers_numbers(const Fields& cells, const Shape& shape) {
  if (used_count(cells) < shape.numeric_extent()) return false;
  for (std::size_t column = 1; column < cells.size(); ++column) {
    if (shape.role(column) == Role::numbers && cells[column].text.empty()) return false;
  }
  return true;
}

bool looks_damaged(const Fields& cells, const Shape& shape) {
  constexpr std::string_view failures =
      " err error fail failed fault ovf overflow overload ovld timeout invalid bad ";
  std::set<std::string_view> distinct;
  std::size_t count = 0;
  std::size_t broken = 0;
  for (std::size_t column = 0; column < cells.size(); ++column) {
    const std::string_view text = cells[column].text;
    if (shape.role(column) != Role::numbers || text.empty()) continue;
    ++count;
    distinct.insert(text);
    if (starts_like_number(text) || text.starts_with('#') || !parse_cell(text, {}).is_text() ||
        is_listed(lower_case(text), failures)) {
      ++broken;
    }
  }
  return broken == count || (count > 1 && distinct.size() == 1);
}

bool is_rule(std::string_view line) {
  return line.find_first_not_of("-=_*+|:,; \t") == npos &&
         (line.find("---") != npos || line.find("===") != npos || line.find("___") != npos);
}

}  // namespace hullfit::data
