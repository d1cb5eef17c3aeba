#pragma once

#include <cstddef>
#include <hullfit/text/names.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace hullfit::data {

inline constexpr std::size_t npos = std::string_view::npos;

/// As a delimiter: any run of spaces and tabs.
inline constexpr char whitespace = ' ';
/// As a delimiter: the whole line is one field.
inline constexpr char no_delimiter = '\n';
/// Stands for a line break inside quotes, so that a row is always one line.
inline constexpr char quoted_break = '\x1e';

struct Field {
  /// Without padding and outer quotes.
  std::string_view text;
  bool is_quoted = false;
};
using Fields = std::vector<Field>;

/// Walks along the fields of one line.
class FieldCursor {
 public:
  FieldCursor(std::string_view line, char delimiter)
      : position_(line.data()), end_(line.data() + line.size()), delimiter_(delimiter) {
    position_ = after_padding(position_);
    if (delimiter_ == whitespace && position_ == end_) is_done_ = true;
  }

  bool is_done() const { return is_done_; }
  /// Where the next field's text begins.
  const char* position() const { return position_; }
  const char* end() const { return end_; }

  Field next();

  /// Moves on to the following field if the next one ends at `stop`.
  bool end_field_at(const char* stop) {
    const char* next = after_padding(stop);
    if (next == end_) {
      is_done_ = true;
    } else if (*next == delimiter_) {
      position_ = after_padding(next + 1);
    } else if (delimiter_ == whitespace && next != stop) {
      position_ = next;
      is_done_ = *next == '#' && (next + 1 == end_ || next[1] == ' ');  // A remark ends the line.
    } else {
      return false;
    }
    return true;
  }

 private:
  const char* after_padding(const char* from) const {
    while (from != end_ && (*from == ' ' || (*from == '\t' && delimiter_ != '\t'))) ++from;
    return from;
  }

  const char* position_;
  const char* end_;
  char delimiter_;
  bool is_done_ = false;
};

/// Stops a little past the limit on columns.
Fields split(std::string_view line, char delimiter);

/// The number of fields, not counting empty ones at the end.
std::size_t used_count(const Fields& fields);

/// The quote that closes the one at `open`, passing doubled ones; or `npos`.
std::size_t closing_quote(std::string_view text, std::size_t open);

/// The field as a name: doubled quotes are single, and line breaks are spaces.
std::string name_of(Field field);

/// The start of a cell, short enough for a message.
std::string excerpt(std::string_view text);

/// Removes the first line from `text` and returns it.
inline std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(line.size() + (line.size() < text.size() ? 1 : 0));
  return line;
}

/// The size of the comment marker that starts the line, padding included; 0 if there is none.
std::size_t comment_marker_size(std::string_view line);

std::string_view trimmed(std::string_view text);
using text::lower_case;
/// Whether `word` is in a list that has a space before and after each entry.
bool is_listed(std::string_view word, std::string_view list);

inline bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }
inline bool is_letter(char letter) {
  return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z');
}
bool starts_like_number(std::string_view text);

}  // namespace hullfit::data
