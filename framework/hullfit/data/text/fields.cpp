#include <algorithm>
#include <hullfit/data/internal/limits.hpp>
#include <hullfit/data/text/encoding.hpp>
#include <hullfit/data/text/fields.hpp>

namespace hullfit::data {

Field FieldCursor::next() {
  const std::string_view rest(position_, static_cast<std::size_t>(end_ - position_));
  if (rest.starts_with('"')) {
    const std::size_t close = closing_quote(rest, 0);
    if (close != npos && end_field_at(position_ + close + 1)) {
      return {trimmed(rest.substr(1, close - 1)), true};
    }
  }
  const char* stop = std::find_if(position_, end_, [this](char letter) {
    return letter == delimiter_ || (letter == '\t' && delimiter_ == whitespace);
  });
  const std::string_view text = rest.substr(0, static_cast<std::size_t>(stop - position_));
  end_field_at(stop);
  return {trimmed(text), false};
}

Fields split(std::string_view line, char delimiter) {
  Fields fields;
  for (FieldCursor cursor(line, delimiter);
       !cursor.is_done() && fields.size() < limits::columns + 2;) {
    fields.push_back(cursor.next());
  }
  return fields;
}

std::size_t used_count(const Fields& fields) {
  std::size_t count = fields.size();
  while (count > 0 && fields[count - 1].text.empty()) --count;
  return count;
}

std::size_t closing_quote(std::string_view text, std::size_t open) {
  std::size_t quote = text.find('"', open + 1);
  while (quote != npos && quote + 1 < text.size() && text[quote + 1] == '"') {
    quote = text.find('"', quote + 2);
  }
  return quote;
}

std::string name_of(Field field) {
  std::string_view text = field.text;
  if (!field.is_quoted && text.size() > 2 && text.front() == '\'' && text.back() == '\'') {
    text = text.substr(1, text.size() - 2);
  }
  std::string name;
  for (std::size_t index = 0; index < text.size(); ++index) {
    if (text[index] != quoted_break) {
      name += text[index];
    } else if (!name.ends_with(' ')) {
      name += ' ';
    }
    if (field.is_quoted && text[index] == '"') ++index;
  }
  return name;
}

std::string excerpt(std::string_view text) {
  std::size_t size = std::min<std::size_t>(text.size(), 40);
  const auto continues_character = [&](std::size_t index) {
    return index < text.size() && (static_cast<unsigned char>(text[index]) & 0xc0U) == 0x80;
  };
  for (int step = 0; step < 3 && continues_character(size); ++step) --size;
  std::string start = to_utf8(text.substr(0, size), guess_code_page(text.substr(0, size)));
  std::replace(start.begin(), start.end(), quoted_break, '\n');
  return size < text.size() ? start + "..." : start;
}

std::size_t comment_marker_size(std::string_view line) {
  const std::size_t start = line.find_first_not_of(' ');
  if (start == npos) return 0;
  const std::string_view rest = line.substr(start);
  if (rest[0] != '#' && rest[0] != '%' && rest[0] != '!' && !rest.starts_with("//")) return 0;
  if (rest[0] == '#') {
    // A spreadsheet's error, or the hashes of a column that is too narrow, is a row's first cell.
    const std::size_t stop = rest.find_first_of(",;\t| ");
    const std::string_view word = rest.substr(0, stop);
    const bool is_error = word.size() > 2 && word[1] >= 'A' && word[1] <= 'Z' &&
                          (word.ends_with('!') || word.ends_with('?'));
    const bool is_overflow =
        word.size() > 2 && word.find_first_not_of('#') == npos && stop != npos && rest[stop] != ' ';
    if (is_error || is_overflow || is_listed(word, " #N/A #NV #N/D #N/B #NA ")) return 0;
  }
  return start + std::min(rest.size(), rest.find_first_not_of(rest[0]));
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view no_break_space = "\xc2\xa0";
  while (!text.empty()) {
    if (text.front() == ' ' || text.front() == '\t') {
      text.remove_prefix(1);
    } else if (text.back() == ' ' || text.back() == '\t') {
      text.remove_suffix(1);
    } else if (text.starts_with(no_break_space)) {
      text.remove_prefix(no_break_space.size());
    } else if (text.ends_with(no_break_space)) {
      text.remove_suffix(no_break_space.size());
    } else {
      break;
    }
  }
  return text;
}

bool is_listed(std::string_view word, std::string_view list) {
  if (word.empty() || word.find(' ') != npos) return false;
  for (std::size_t at = list.find(word); at != npos; at = list.find(word, at + 1)) {
    if (list[at - 1] == ' ' && list[at + word.size()] == ' ') return true;
  }
  return false;
}

bool starts_like_number(std::string_view text) {
  const std::size_t start = text.find_first_not_of(" \t\"+-.");
  return start != npos && is_digit(text[start]);
}

}  // namespace hullfit::data
