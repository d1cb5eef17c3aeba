#pragma once

#include <cstdint>
#include <hullfit/sdk/digits.hpp>
#include <optional>
#include <string_view>

namespace hullfit::data {

enum class DateOrder : std::uint8_t { unknown, day_first, month_first };

/// What the user has settled.
struct Conventions {
  /// '.' or ',', or 0 if it is left to the reader.
  char decimal = 0;
  DateOrder dates = DateOrder::unknown;
};

/// How a cell is spelt. The spellings in a column decide how it is read.
enum class Spelling : std::uint8_t {
  whole_number,
  decimal_point,
  decimal_comma,
  /// 1.234 and 1,234: a fraction or a thousand.
  undecided_point,
  undecided_comma,
  time_of_day,
  /// With no doubt about the order, such as 2024-02-01 or 1 Feb 2024.
  plain_date,
  /// 01/01/2024.
  symmetric_date,
  day_first_date,
  month_first_date,
  /// 01/02/2024. The value takes the day first.
  undecided_date,
  /// Only the user can settle it, as with 13/02/24, where even the place of the year is open.
  doubtful_date,
  // The rest are not numbers.
  infinite,
  text,
  missing,
  empty,
};

constexpr unsigned bit(Spelling spelling) { return 1U << static_cast<unsigned>(spelling); }

struct Cell {
  Spelling spelling;
  /// A gap unless the cell is a finite number whose meaning is decided.
  double value;
  Digits digits = Digits::short_decimals;
  /// A date's value if months come first, where `exchange_day_and_month` would not give it.
  std::optional<double> month_first_value = std::nullopt;

  bool is_numeric() const { return spelling <= Spelling::infinite; }
  bool is_text() const { return spelling == Spelling::text; }
};

/// `text` has no padding. Numbers are correctly rounded.
Cell parse_cell(std::string_view text, Conventions conventions);

}  // namespace hullfit::data
