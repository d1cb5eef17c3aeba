#include <algorithm>
#include <hullfit/data/text/fields.hpp>
#include <hullfit/data/text/quoted_breaks.hpp>

namespace hullfit::data {
namespace {

constexpr std::size_t longest_cell = std::size_t{32} * 1024;

/// The delimiter is not known yet, so any usual one counts.
bool is_delimiter(char letter) {
  return letter == ',' || letter == ';' || letter == '\t' || letter == '|';
}

std::ptrdiff_t delimiter_count(std::string_view text) {
  return std::count_if(text.begin(), text.end(), is_delimiter);
}

bool is_boundary(std::string_view text, std::size_t index) {
  return index >= text.size() || text[index] == '\n' || is_delimiter(text[index]);
}

bool opens_cell(std::string_view text, std::size_t quote) {
  return quote == 0 || is_boundary(text, text.find_last_not_of(' ', quote - 1));
}

/// Whether quoted text takes in a row's worth of delimiters, and a line that starts as `line` does.
bool swallows_row(std::string_view line, std::string_view quoted) {
  const std::ptrdiff_t needed = delimiter_count(line);
  const bool starts_with_number = starts_like_number(line);
  if (needed == 0 && !starts_with_number) return false;
  std::ptrdiff_t swallowed = delimiter_count(take_line(quoted));
  while (!quoted.empty()) {
    const std::string_view next = take_line(quoted);
    swallowed += delimiter_count(next);
    if (swallowed >= needed && starts_like_number(next) == starts_with_number &&
        std::any_of(next.begin(), next.end(), is_digit)) {
      return true;
    }
  }
  return false;
}

}  // namespace

std::size_t join_quoted_breaks(std::span<char> lines, bool is_last) {
  const std::string_view text(lines.data(), lines.size());
  std::size_t line_start = 0;  // Of the text since the last break, joined or not.
  std::size_t line_end = text.find('\n');
  for (std::size_t open = text.find('"'); open != npos; open = text.find('"', open + 1)) {
    if (!opens_cell(text, open)) continue;
    if (open > line_end) {
      line_start = text.find_last_of("\n\x1e", open) + 1;
      line_end = text.find('\n', open);
    }
    const std::size_t close = closing_quote(text, open);
    if (close < line_end) {
      open = close;
      continue;
    }
    const std::string_view quoted = text.substr(open, std::min(close, text.size()) - open);
    const std::string_view line = text.substr(line_start, line_end - line_start);
    if (quoted.size() > longest_cell || comment_marker_size(line) > 0) continue;
    if (swallows_row(line, quoted)) continue;
    if (close == npos) return is_last ? text.size() : text.rfind('\n', open) + 1;
    if (!is_boundary(text, text.find_first_not_of(' ', close + 1))) continue;
    std::ranges::replace(lines.subspan(open, quoted.size()), '\n', quoted_break);
    open = close;
  }
  return text.size();
}

}  // namespace hullfit::data
