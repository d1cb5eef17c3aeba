#pragma once

// Notes on the rows that did not become samples.

#include <cstddef>
#include <string>
#include <string_view>

namespace hullfit::host {

std::string describe_undecided(std::size_t count, std::size_t first_data_row);
/// `use` is "fit" or "validation".
std::string describe_skipped(std::size_t count, std::string_view use);

}  // namespace hullfit::host
