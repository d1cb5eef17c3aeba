#pragma once

// From the bytes of a binary array to doubles.

#include <cstddef>
#include <cstdint>
#include <hullfit/data/internal/input.hpp>
#include <hullfit/data/internal/limits.hpp>
#include <hullfit/sdk/column.hpp>
#include <hullfit/sdk/digits.hpp>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace hullfit::data {

struct Numbers {
  /// With gaps for what is not finite.
  Column values;
  Digits digits = Digits::binary;
};

struct NumberType {
  enum class Kind : std::uint8_t { real, signed_integer, unsigned_integer, ticks };

  Kind kind = Kind::real;
  /// 1, 2, 4 or 8 bytes, and at least 2 for a real number.
  std::size_t size = sizeof(double);
  bool is_big_endian = false;
  /// Ticks are a signed count of `tick_seconds` · 10^`tick_exponent` seconds, and read as seconds.
  std::int64_t tick_seconds = 1;
  int tick_exponent = 0;
};

/// Where a number lies in each record.
struct Slot {
  NumberType type;
  std::size_t offset = 0;
};

/// Up to eight bytes as an unsigned integer.
std::uint64_t integer_of(std::string_view bytes, bool is_big_endian);

/// Fills `values` from numbers that lie `stride` bytes apart, possibly in the same memory.
Digits decode_numbers(const NumberType& type, const char* bytes, std::size_t stride,
                      std::span<double> values);

/// The numbers of each slot in `count` records, or nothing if the input ends first.
std::optional<std::vector<Numbers>> read_records(Input& input, std::size_t count,
                                                 std::size_t record_size,
                                                 std::span<const Slot> slots);

/// The same for numbers end to end.
std::optional<Numbers> read_numbers(Input& input, std::size_t count, const NumberType& type);

/// The product of an array's sizes, or the greatest `size_t` if it is greater still.
std::size_t element_count(std::span<const std::size_t> sizes);

/// The memory that one file's arrays may still take, since a few bytes can claim any amount.
class Budget {
 public:
  explicit Budget(const Settings& settings) : settings_(settings) {}

  /// Throws `InputError` past the limit.
  void spend(std::size_t count, std::size_t bytes_each = sizeof(double));

 private:
  const Settings& settings_;
  std::size_t bytes_left_ = limits::decompressed_bytes;
};

}  // namespace hullfit::data
