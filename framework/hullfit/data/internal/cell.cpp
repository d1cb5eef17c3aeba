#include <fast_float/fast_float.h>

#include <array>
#include <cmath>
#include <hullfit/data/digits.hpp>
#include <hullfit/data/internal/cell.hpp>
#include <hullfit/data/internal/dates.hpp>
#include <hullfit/data/internal/gap.hpp>
#include <hullfit/data/text/fields.hpp>
#include <optional>
#include <string>

namespace hullfit::data {
namespace {

constexpr std::string_view missing_words =
    " na n/a n.a. #n/a #na #nv <na> nan -nan +nan nat nan(ind) -nan(ind) 1.#qnan -1.#ind null none "
    "nil missing \\n ? . - -- – — ";
constexpr std::string_view infinite_words = " inf infinity ∞ 1.#inf ";

std::string_view take_digits(std::string_view& text) {
  std::size_t count = 0;
  while (count < text.size() && is_digit(text[count])) ++count;
  const std::string_view digits = text.substr(0, count);
  text.remove_prefix(count);
  return digits;
}

/// Removes a sign, and says whether it was a minus.
bool take_sign(std::string_view& text) {
  constexpr std::string_view typographic_minus = "−";
  const bool is_typographic = text.starts_with(typographic_minus);
  const bool is_negative = is_typographic || text.starts_with('-');
  if (is_negative || text.starts_with('+')) {
    text.remove_prefix(is_typographic ? typographic_minus.size() : 1);
  }
  return is_negative;
}

std::string_view group_separator(std::string_view text, char decimal) {
  const std::array<std::string_view, 8> separators{
      decimal == '.' ? "," : ".", " ", "'", "’", "\u00a0", "\u202f", "\u2009", "\xa0"};
  for (const std::string_view separator : separators) {
    if (text.starts_with(separator)) return separator;
  }
  return {};
}

/// Appends an exponent written with E or D, or as Fortran does past 99: 1.5-100.
bool append_exponent(std::string& plain, std::string_view text, bool has_fraction) {
  const bool has_e = text[0] == 'e' || text[0] == 'E';
  const bool has_d = text[0] == 'd' || text[0] == 'D';
  if (has_e || has_d) text.remove_prefix(1);
  const std::size_t size = text.size();
  plain += take_sign(text) ? "e-" : "e";
  const bool has_sign = text.size() < size;
  const std::string_view digits = take_digits(text);
  plain += digits;
  if (digits.empty() || !text.empty()) return false;
  if (has_e) return true;
  if (has_d) return has_fraction || has_sign;
  return has_fraction && has_sign && digits.size() == 3 && digits[0] != '0' && plain[1] == '.';
}

/// An unsigned number with no thousands marks, a decimal point and an exponent written with e, if
/// it is well formed with this decimal mark.
std::optional<std::string> plain_spelling(std::string_view text, char decimal) {
  std::string plain(take_digits(text));
  const bool may_group = !plain.empty() && plain.size() <= 3 && plain[0] != '0';
  const std::string_view separator = may_group ? group_separator(text, decimal) : "";
  while (!separator.empty() && text.starts_with(separator)) {
    text.remove_prefix(separator.size());
    const std::string_view group = take_digits(text);
    if (group.size() != 3) return std::nullopt;
    plain += group;
  }
  const bool has_fraction = text.starts_with(decimal);
  if (has_fraction) {
    text.remove_prefix(1);
    const std::string_view fraction = take_digits(text);
    if (fraction.empty() && (plain.empty() || decimal == ',')) return std::nullopt;
    plain += '.';
    plain += fraction;
  }
  if (plain.empty()) return std::nullopt;
  if (!text.empty() && (!separator.empty() || !append_exponent(plain, text, has_fraction))) {
    return std::nullopt;
  }
  return plain;
}

std::optional<Cell> read_undecided(std::string_view text, bool is_negative) {
  if (text.size() < 5 || text.size() > 7 || text[0] == '0') return std::nullopt;
  const std::size_t mark = text.size() - 4;
  if (text[mark] != '.' && text[mark] != ',') return std::nullopt;
  std::uint32_t digits = 0;
  for (std::size_t index = 0; index < text.size(); ++index) {
    if (index == mark) continue;
    if (!is_digit(text[index])) return std::nullopt;
    digits = digits * 10 + static_cast<std::uint32_t>(text[index] - '0');
  }
  const std::uint32_t detail = 2 * digits + (is_negative ? 1 : 0);
  if (text[mark] == '.') {
    return Cell{Spelling::undecided_point, make_gap(Gap::undecided_point, detail)};
  }
  return Cell{Spelling::undecided_comma, make_gap(Gap::undecided_comma, detail)};
}

std::optional<Cell> parse_number(std::string_view text, char decimal) {
  const bool is_negative = take_sign(text);
  if (decimal == 0) {
    if (const auto cell = read_undecided(text, is_negative)) return cell;
  }
  for (const char mark : {'.', ','}) {
    if (decimal != 0 && mark != decimal) continue;
    const std::optional<std::string> plain = plain_spelling(text, mark);
    if (!plain) continue;
    double value = 0;
    fast_float::from_chars(plain->data(), plain->data() + plain->size(), value);
    if (std::isinf(value)) return Cell{Spelling::infinite, make_gap(Gap::infinite)};
    Spelling spelling = mark == '.' ? Spelling::decimal_point : Spelling::decimal_comma;
    if (text.find('.') == npos && text.find(',') == npos) spelling = Spelling::whole_number;
    return Cell{spelling, is_negative ? -value : value, digits_of(*plain, value)};
  }
  return std::nullopt;
}

}  // namespace

Cell parse_cell(std::string_view text, Conventions conventions) {
  if (text.empty()) return {Spelling::empty, make_gap(Gap::empty)};
  if (const auto number = parse_number(text, conventions.decimal)) return *number;
  if (const auto moment = parse_moment(text, conventions.dates)) return *moment;
  if (text.size() <= 9) {
    const std::string lower = lower_case(text);
    std::string_view word = lower;
    if (is_listed(word, missing_words)) return {Spelling::missing, make_gap(Gap::missing)};
    take_sign(word);
    if (is_listed(word, infinite_words)) return {Spelling::infinite, make_gap(Gap::infinite)};
  }
  return {Spelling::text, make_gap(Gap::text)};
}

}  // namespace hullfit::data
