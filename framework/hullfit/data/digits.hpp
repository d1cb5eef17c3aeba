#pragma once

#include <cstddef>
#include <hullfit/sdk/digits.hpp>
#include <limits>
#include <string_view>

namespace hullfit::data {

/// No two decimals of this many significant digits read as the same normal double.
inline constexpr std::size_t most_short_digits = std::numeric_limits<double>::digits10;

/// What a double tells of the decimal that it was read from: never `binary`.
/// `decimal` is as in -1.5e-3, or has a decimal comma. `value` is finite and is the
/// nearest double to it, or to its negative.
Digits digits_of(std::string_view decimal, double value);

}  // namespace hullfit::data
