#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <span>

namespace hullfit::data {

/// Why a cell has no number. It travels in the cell's NaN, so it costs no memory.
enum class Gap : std::uint8_t {
  missing,
  empty,
  text,
  infinite,
  /// The cells of its line cannot be told apart.
  garbled,
  /// The row has the wrong number of fields, which is the detail.
  ragged,
  /// Spelt like 1.234 or 1,234. The detail is twice the digits, plus 1 if negative.
  undecided_point,
  undecided_comma,
};

inline double make_gap(Gap gap, std::uint32_t detail = 0) {
  constexpr std::uint64_t quiet_nan = 0x7ff8'0000'0000'0000;
  return std::bit_cast<double>(quiet_nan | static_cast<std::uint64_t>(gap) << 32U | detail);
}

/// For a NaN only.
inline Gap gap_of(double cell) {
  return static_cast<Gap>(std::bit_cast<std::uint64_t>(cell) >> 32U & 0x7U);
}

inline std::uint32_t detail_of(double cell) {
  return static_cast<std::uint32_t>(std::bit_cast<std::uint64_t>(cell));
}

/// For numbers from elsewhere, whose NaNs may carry anything.
inline void mark_gaps(std::span<double> values) {
  for (double& value : values) {
    if (!std::isfinite(value)) value = make_gap(std::isnan(value) ? Gap::missing : Gap::infinite);
  }
}

}  // namespace hullfit::data
