#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <hullfit/data/arrays/numbers.hpp>
#include <hullfit/data/internal/cell.hpp>
#include <hullfit/data/internal/gap.hpp>
#include <hullfit/data/internal/number_buffer.hpp>
#include <limits>
#include <string>

namespace hullfit::data {
namespace {

double from_half_precision(std::uint64_t bits) {
  const auto exponent = static_cast<int>(bits >> 10U & 0x1fU);
  const auto fraction = static_cast<double>(bits & 0x3ffU);
  double size = std::ldexp(exponent == 0 ? 2 * fraction : 1024 + fraction, exponent - 25);
  if (exponent == 0x1f) size = fraction == 0 ? HUGE_VAL : NAN;
  return (bits & 0x8000U) != 0 ? -size : size;
}

template <class Integer>
double from_integer(Integer number, Digits& digits) {
  const auto rounded = static_cast<double>(number);
  // The greatest integer rounds up to a power of two that cannot be converted back.
  if (rounded >= static_cast<double>(std::numeric_limits<Integer>::max()) ||
      static_cast<Integer>(rounded) != number) {
    digits = Digits::lost;
  }
  return rounded;
}

/// The seconds are written out as a decimal, so that they are rounded once, as a date in text is.
double from_ticks(std::int64_t ticks, const NumberType& type, Digits& digits) {
  constexpr double most_seconds = 1e12;  // Over 30,000 years.
  if (ticks == std::numeric_limits<std::int64_t>::min()) return NAN;
  if (__builtin_mul_overflow(ticks, type.tick_seconds, &ticks)) return HUGE_VAL;
  const Cell cell = parse_cell(fmt::format("{}e{}", ticks, type.tick_exponent), {.decimal = '.'});
  digits = mixed(digits, cell.digits);
  return std::abs(cell.value) < most_seconds ? cell.value : HUGE_VAL;
}

double from_bits(std::uint64_t bits, const NumberType& type, Digits& digits) {
  if (type.kind == NumberType::Kind::unsigned_integer) return from_integer(bits, digits);
  if (type.kind == NumberType::Kind::real) {
    if (type.size == sizeof(double)) return std::bit_cast<double>(bits);
    if (type.size == sizeof(float)) return std::bit_cast<float>(static_cast<std::uint32_t>(bits));
    return from_half_precision(bits);
  }
  const std::size_t unused_bits = 64 - 8 * type.size;
  const std::int64_t number = static_cast<std::int64_t>(bits << unused_bits) >> unused_bits;
  return type.kind == NumberType::Kind::ticks ? from_ticks(number, type, digits)
                                              : from_integer(number, digits);
}

}  // namespace

std::uint64_t integer_of(std::string_view bytes, bool is_big_endian) {
  std::uint64_t value = 0;
  for (std::size_t index = 0; index < bytes.size(); ++index) {
    value = value << 8U |
            static_cast<unsigned char>(bytes[is_big_endian ? index : bytes.size() - 1 - index]);
  }
  return value;
}

Digits decode_numbers(const NumberType& type, const char* bytes, std::size_t stride,
                      std::span<double> values) {
  Digits digits = type.kind == NumberType::Kind::ticks ? Digits::short_decimals : Digits::binary;
  const bool is_native = type.kind == NumberType::Kind::real && type.size == sizeof(double) &&
                         type.is_big_endian == (std::endian::native == std::endian::big);
  for (std::size_t index = 0; index < values.size(); ++index) {
    const char* const number = bytes + index * stride;
    if (is_native) {
      std::memmove(&values[index], number, sizeof(double));
    } else {
      values[index] = from_bits(integer_of({number, type.size}, type.is_big_endian), type, digits);
    }
  }
  mark_gaps(values);
  return digits;
}

std::optional<std::vector<Numbers>> read_records(Input& input, std::size_t count,
                                                 std::size_t record_size,
                                                 std::span<const Slot> slots) {
  std::vector<Numbers> numbers(slots.size());
  std::vector<NumberBuffer> buffers(slots.size());
  // The room grows with what arrives, as `count` may be false.
  constexpr std::size_t growth = 16;
  std::size_t capacity = 0;
  for (std::size_t done = 0; done < count;) {
    const std::string_view bytes = input.peek(record_size);
    const std::size_t more = std::min(bytes.size() / record_size, count - done);
    if (more == 0) return std::nullopt;
    if (done + more > capacity) {
      capacity = std::min(count, growth * (done + more));
      for (NumberBuffer& buffer : buffers) buffer.reserve(capacity);
    }
    for (std::size_t index = 0; index < slots.size(); ++index) {
      const Digits digits = decode_numbers(slots[index].type, bytes.data() + slots[index].offset,
                                           record_size, {buffers[index].data() + done, more});
      numbers[index].digits = done == 0 ? digits : mixed(numbers[index].digits, digits);
    }
    input.drop(more * record_size);
    done += more;
  }
  for (std::size_t index = 0; index < slots.size(); ++index)
    numbers[index].values = buffers[index].release(count);
  return numbers;
}

std::optional<Numbers> read_numbers(Input& input, std::size_t count, const NumberType& type) {
  const Slot slot{type};
  const auto numbers = read_records(input, count, type.size, {&slot, 1});
  return numbers ? std::optional(numbers->front()) : std::nullopt;
}

std::size_t element_count(std::span<const std::size_t> sizes) {
  std::size_t count = 1;
  for (const std::size_t size : sizes) {
    if (__builtin_mul_overflow(count, size, &count))
      count = std::numeric_limits<std::size_t>::max();
  }
  return count;
}

void Budget::spend(std::size_t count, std::size_t bytes_each) {
  if (bytes_each > 0 && count > bytes_left_ / bytes_each) {
    settings_.fail(fmt::format("its numbers take more than the limit of {} MiB",
                               limits::decompressed_bytes / limits::mebibyte));
  }
  bytes_left_ -= count * bytes_each;
}

}  // namespace hullfit::data
