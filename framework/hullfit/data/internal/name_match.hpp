#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace hullfit::data {

/// The positions of the names that fit `wanted` best: exactly; else in spite of padding and of how
/// Unicode spells a character; else in spite of letter case too.
std::vector<std::size_t> best_matches(const std::vector<std::string>& names,
                                      std::string_view wanted);

/// The same for columns, where a unit may also be left out: u fits "u (A)", and "u (A)" fits u.
std::vector<std::size_t> matching_columns(const std::vector<std::string>& names,
                                          std::string_view wanted);

/// The name of a column that has none: c1, c2, ...
std::string positional_name(std::size_t column);

}  // namespace hullfit::data
