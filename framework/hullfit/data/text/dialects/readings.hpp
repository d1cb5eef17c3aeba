#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

namespace hullfit::data {

/// The values of a line past these are not read.
inline constexpr std::size_t most_readings = 256;

/// One value on a line such as "Temp: 24.8 °C, acc=0.1,0.2,9.8".
struct LabelledValue {
  /// Empty for a value before the first label.
  std::string_view label;
  /// From 1. A label may be repeated, or have several values.
  std::size_t occurrence = 1;
  std::string_view value;
  std::string_view unit;
  /// Whether the value is spelt as a number or as nan.
  bool is_number = false;
};

/// Any text gives an answer: words that are neither labels, values nor units are passed over.
/// `decimal` is '.' or ','.
std::vector<LabelledValue> scan_readings(std::string_view line, char decimal);

}  // namespace hullfit::data
