#pragma once

#include <cstdint>

namespace hullfit {

/// What a column's doubles tell of the numbers that the user gave. Each double is within half a
/// unit in its last place of that number.
enum class Digits : std::uint8_t {
  /// Decimals of at most 15 significant digits: each is the shortest that reads as its double.
  short_decimals,
  /// Given as doubles, as in a MAT file.
  binary,
  /// Longer decimals. A whole number up to 2⁵³ is as typed; the others' last digits are lost.
  long_decimals,
  /// Not even that: some decimal rounded to a whole number, or lies below the normal doubles.
  lost,
};

/// The kind of a column that has cells of both kinds.
constexpr Digits mixed(Digits a, Digits b) {
  if (a == b) return a;
  return a == Digits::lost || b == Digits::lost ? Digits::lost : Digits::long_decimals;
}

}  // namespace hullfit
