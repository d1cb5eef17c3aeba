#pragma once

#include <cstddef>
#include <span>

namespace hullfit::data {

/// Turns line breaks inside quoted cells into `quoted_break`. A stray quote never swallows rows.
/// `lines` holds whole lines. Returns the size of the part that is settled: unless `is_last`, a
/// line whose quote is still open has to wait for more text.
std::size_t join_quoted_breaks(std::span<char> lines, bool is_last);

}  // namespace hullfit::data
