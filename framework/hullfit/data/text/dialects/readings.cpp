// Splits one labelled line into its labels, values and units.
#include <algorithm>
#include <hullfit/data/text/dialects/readings.hpp>
#include <hullfit/data/text/fields.hpp>
#include <hullfit/data/text/units.hpp>

namespace hullfit::data {
namespace {

constexpr std::size_t longest_label = 64;

bool is_separator(char letter) {
  return letter == ' ' || letter == '\t' || letter == ',' || letter == ';' || letter == '|';
}

bool is_colon(char letter) { return letter == ':' || letter == '='; }

bool starts_with_letter(std::string_view text) {
  return !text.empty() &&
         (is_letter(text[0]) || text[0] == '_' || static_cast<unsigned char>(text[0]) >= 0x80);
}

std::string_view first_word(std::string_view text) {
  return {text.begin(), std::ranges::find_if(text, is_separator)};
}

/// The words before a colon or an equals sign, if only single spaces part them.
std::string_view words_before_colon(std::string_view text) {
  text = text.substr(0, longest_label + 1);
  const auto* const stop = std::ranges::find_if(text, [](char letter) {
    return is_colon(letter) || (is_separator(letter) && letter != ' ');
  });
  if (stop == text.end() || !is_colon(*stop)) return {};
  const std::string_view words = trimmed({text.begin(), stop});
  return words.find("  ") == npos ? words : std::string_view();
}

/// The size of the number, or of the nan, that starts the text.
std::size_t number_size(std::string_view text, char decimal) {
  const auto at = [&](std::size_t index) { return index < text.size() ? text[index] : ' '; };
  const auto past_digits = [&](std::size_t index) {
    while (is_digit(at(index))) ++index;
    return index;
  };
  const auto past_sign = [&](std::size_t index) {
    if (text.substr(index).starts_with("−")) return index + std::string_view("−").size();
    return at(index) == '-' || at(index) == '+' ? index + 1 : index;
  };
  const std::size_t start = past_sign(0);
  if (lower_case(text.substr(start, 3)) == "nan") return start + 3;
  std::size_t end = past_digits(start);
  if (at(end) == decimal && is_digit(at(end + 1))) end = past_digits(end + 1);
  if (end == start) return 0;
  if ((at(end) == 'e' || at(end) == 'E') && is_digit(at(past_sign(end + 1))))
    end = past_digits(past_sign(end + 1));
  return end;
}

/// Whether text that touches a number is its unit, and not the rest of 0xFF, 4k7 or 12:30.
bool is_attached_unit(std::string_view text) {
  if (!starts_with_letter(text) && !text.starts_with('%') && !text.starts_with('*')) return false;
  if (text[0] == 'x' || text[0] == 'X' || std::ranges::any_of(text, is_colon)) return false;
  return std::ranges::none_of(text, is_digit) || is_unit(text);
}

class Scanner {
 public:
  Scanner(std::string_view line, char decimal) : rest_(line), decimal_(decimal) {
    if (rest_.starts_with('>')) rest_.remove_prefix(1);  // Teleplot's mark.
  }

  std::vector<LabelledValue> scan() && {
    while (readings_.size() < most_readings) {
      while (!rest_.empty() && is_separator(rest_[0])) rest_.remove_prefix(1);
      if (rest_.empty()) break;
      if (take_label() || number_size(rest_, decimal_) > 0) {
        take_value();
      } else {
        rest_.remove_prefix(first_word(rest_).size());
      }
    }
    return std::move(readings_);
  }

 private:
  bool take_label() {
    const std::string_view words = starts_with_letter(rest_) ? words_before_colon(rest_) : "";
    if (words.empty()) return false;
    label_ = words;
    rest_ = trimmed(rest_.substr(rest_.find_first_of(":=") + 1));
    return true;
  }

  void take_value() {
    const auto earlier = std::ranges::count(readings_, label_, &LabelledValue::label);
    LabelledValue& reading = readings_.emplace_back(
        LabelledValue{.label = label_, .occurrence = static_cast<std::size_t>(earlier) + 1});
    const std::size_t size = number_size(rest_, decimal_);
    const std::string_view tail = first_word(rest_.substr(size));
    // In "acc: x=1", the first label has no value.
    const std::string_view next_label = size == 0 ? words_before_colon(rest_) : "";
    if (starts_with_letter(next_label) && next_label.find(' ') == npos) return;
    reading.is_number = size > 0 && (tail.empty() || is_attached_unit(tail));
    reading.value = rest_.substr(0, reading.is_number ? size : size + tail.size());
    rest_.remove_prefix(size + tail.size());
    if (reading.is_number) reading.unit = tail.empty() ? take_unit() : trimmed(tail);
  }

  /// All the words up to the next number or separator; but before a label, which may itself have
  /// several words, only those that are known units.
  std::string_view take_unit() {
    std::string_view unit;
    while (rest_.starts_with(' ')) {
      const std::string_view ahead =
          rest_.substr(std::min(rest_.size(), rest_.find_first_not_of(' ')));
      const std::string_view word = first_word(ahead);
      if (word.empty() || number_size(ahead, decimal_) > 0) break;
      const std::string_view label = words_before_colon(ahead);
      if (!label.empty() &&
          (label.size() <= word.size() || (starts_with_letter(word) && !is_unit(word))))
        break;
      unit = {unit.empty() ? word.begin() : unit.begin(), word.end()};
      rest_ = ahead.substr(word.size());
    }
    return unit;
  }

  std::string_view rest_;
  char decimal_;
  std::string_view label_;
  std::vector<LabelledValue> readings_;
};

}  // namespace

std::vector<LabelledValue> scan_readings(std::string_view line, char decimal) {
  return Scanner(line, decimal).scan();
}

}  // namespace hullfit::data
