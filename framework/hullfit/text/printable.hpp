#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace hullfit::text {

/// Makes a user's text safe for a terminal. Control characters (newline too), bidirectional
/// overrides and bytes that are not UTF-8 become visible escapes such as \n, \x1b and \u202e.
/// Applying it twice changes nothing more.
std::string printable(std::string_view text);

/// The terminal columns that `printable(text)` takes: none for an accent, two for a wide character.
std::size_t display_width(std::string_view text);

bool is_utf8(std::string_view text);

}  // namespace hullfit::text
