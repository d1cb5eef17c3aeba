#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <hullfit/text/printable.hpp>
#include <span>

namespace hullfit::text {
namespace {

struct Range {
  std::uint32_t first;
  std::uint32_t last;
};

constexpr auto unsafe = std::to_array<Range>({{0x00, 0x1f},
                                              {0x7f, 0x9f},
                                              {0x61c, 0x61c},
                                              {0x200e, 0x200f},
                                              {0x2028, 0x202e},
                                              {0x2066, 0x2069}});

// The main blocks only. wcwidth knows them all, but depends on the locale.
constexpr auto zero_width = std::to_array<Range>({{0x300, 0x36f},
                                                  {0x483, 0x489},
                                                  {0x591, 0x5bd},
                                                  {0x64b, 0x65f},
                                                  {0x1160, 0x11ff},
                                                  {0x1ab0, 0x1aff},
                                                  {0x1dc0, 0x1dff},
                                                  {0x200b, 0x200d},
                                                  {0x2060, 0x2064},
                                                  {0x20d0, 0x20ff},
                                                  {0x3099, 0x309a},
                                                  {0xfe00, 0xfe0f},
                                                  {0xfe20, 0xfe2f},
                                                  {0xfeff, 0xfeff}});

constexpr auto double_width = std::to_array<Range>({{0x1100, 0x115f},
                                                    {0x2e80, 0x303e},
                                                    {0x3041, 0xa4cf},
                                                    {0xac00, 0xd7a3},
                                                    {0xf900, 0xfaff},
                                                    {0xfe30, 0xfe6f},
                                                    {0xff01, 0xff60},
                                                    {0xffe0, 0xffe6},
                                                    {0x1f300, 0x1f64f},
                                                    {0x1f680, 0x1f6ff},
                                                    {0x1f900, 0x1faff},
                                                    {0x20000, 0x3fffd}});

bool is_in(std::span<const Range> ranges, std::uint32_t code) {
  return std::any_of(ranges.begin(), ranges.end(),
                     [code](Range range) { return range.first <= code && code <= range.last; });
}

/// One character, or one byte that starts none.
struct Character {
  std::uint32_t code;
  std::size_t size;
  bool is_valid;
};

Character first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) return {lead, 1, true};
  const Character invalid{lead, 1, false};
  const auto size = static_cast<std::size_t>(std::countl_one(lead));
  if (size < 2 || size > 4 || size > text.size()) return invalid;
  std::uint32_t code = lead & (0x7fU >> size);
  for (const char next : text.substr(1, size - 1)) {
    const auto byte = static_cast<unsigned char>(next);
    if ((byte & 0xc0U) != 0x80) return invalid;
    code = code << 6U | (byte & 0x3fU);
  }
  constexpr std::array<std::uint32_t, 3> least{0x80, 0x800, 0x10000};
  const bool is_surrogate = code >= 0xd800 && code <= 0xdfff;
  if (code < least[size - 2] || code > 0x10ffff || is_surrogate) return invalid;
  return {code, size, true};
}

std::string escape(Character character) {
  if (character.code == '\n') return "\\n";
  if (character.code == '\r') return "\\r";
  if (character.code == '\t') return "\\t";
  if (character.size == 1) return fmt::format("\\x{:02x}", character.code);
  return fmt::format("\\u{:04x}", character.code);
}

}  // namespace

std::string printable(std::string_view text) {
  std::string safe;
  while (!text.empty()) {
    const Character character = first_character(text);
    if (character.is_valid && !is_in(unsafe, character.code)) {
      safe += text.substr(0, character.size);
    } else {
      safe += escape(character);
    }
    text.remove_prefix(character.size);
  }
  return safe;
}

std::size_t display_width(std::string_view text) {
  const std::string safe = printable(text);
  std::size_t width = 0;
  for (std::string_view rest = safe; !rest.empty();) {
    const Character character = first_character(rest);
    if (!is_in(zero_width, character.code)) width += is_in(double_width, character.code) ? 2 : 1;
    rest.remove_prefix(character.size);
  }
  return width;
}

bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    const Character character = first_character(text);
    if (!character.is_valid) return false;
    text.remove_prefix(character.size);
  }
  return true;
}

}  // namespace hullfit::text
