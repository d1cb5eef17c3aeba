#pragma once

#include <hullfit/sdk/value.hpp>
#include <string>
#include <string_view>

namespace hullfit::host {

inline constexpr std::size_t most_json_depth = 200;

/// Throws `InputError`, naming `source`, if the text is not JSON.
Value parse_json(std::string_view text, const std::string& source);

/// Pure ASCII, so it is safe on a terminal. Numbers round-trip; one that is not finite is null.
std::string to_json(const Value& value);

}  // namespace hullfit::host
