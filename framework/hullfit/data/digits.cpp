#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <hullfit/data/digits.hpp>
#include <hullfit/data/text/fields.hpp>

namespace hullfit::data {
namespace {

/// From the first digit that is not 0 to the last, before any exponent. Empty for a zero.
std::string_view significant_part(std::string_view decimal) {
  const auto is_significant = [](char letter) { return letter >= '1' && letter <= '9'; };
  const std::size_t small_e = decimal.find('e');
  decimal = decimal.substr(0, small_e == npos ? decimal.find('E') : small_e);
  // Fixed formats pad short numbers with long runs of zeros.
  for (constexpr std::string_view zeros = "00000000"; decimal.ends_with(zeros);)
    decimal.remove_suffix(zeros.size());
  const auto* last = decimal.end();
  const auto* first = std::find_if(decimal.begin(), last, is_significant);
  while (last != first && !is_significant(last[-1])) --last;
  return {first, last};
}

/// A decimal and its double are too close to differ by a power of ten, so the digits decide.
bool has_digits_of_whole_number(std::string_view significant, double size) {
  constexpr double past_integers = 0x1p64;
  std::array<char, std::numeric_limits<double>::max_exponent10 + 1> text;
  char* const end = text.data() + text.size();
  const std::to_chars_result written =
      size < past_integers ? std::to_chars(text.data(), end, static_cast<std::uint64_t>(size))
                           : std::to_chars(text.data(), end, size, std::chars_format::fixed, 0);
  std::string_view wanted = significant_part({text.data(), written.ptr});
  for (const char letter : significant) {
    if (!is_digit(letter)) continue;
    if (!wanted.starts_with(letter)) return false;
    wanted.remove_prefix(1);
  }
  return wanted.empty();
}

}  // namespace

Digits digits_of(std::string_view decimal, double value) {
  const std::string_view significant = significant_part(decimal);
  if (significant.empty()) return Digits::short_decimals;
  if (!std::isnormal(value)) return Digits::lost;
  if (significant.size() <= most_short_digits ||
      static_cast<std::size_t>(std::ranges::count_if(significant, is_digit)) <= most_short_digits) {
    return Digits::short_decimals;
  }
  const bool is_honest =
      value != std::trunc(value) || has_digits_of_whole_number(significant, std::abs(value));
  return is_honest ? Digits::long_decimals : Digits::lost;
}

}  // namespace hullfit::data
