#pragma once

// A device may send the NUL that ends its strings or fills its buffer, and a logger that loses
// power leaves a block of them in place of text.

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>

namespace hullfit::data {

enum class NulHarm : std::uint8_t {
  none,
  /// A block of them stands before the line's text, or alone.
  rows_lost_above,
  /// Several stand within the text, which may thus be parts of two rows, or a block cuts it short.
  garbled,
};

/// Turns into spaces the NULs at either end of a line, and a single one beside a delimiter. Any
/// other stays, so that digits on its two sides never make a number.
NulHarm blank_out_nuls(std::string& line);

/// The line itself if it has no NUL, or else a copy in `store` that has been through the above.
std::string_view without_stray_nuls(std::string_view line, std::deque<std::string>& store);

}  // namespace hullfit::data
