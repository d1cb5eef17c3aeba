#pragma once

// Text for a terminal. All of it has been through `text::printable`.

#include <hullfit/report/summary.hpp>

namespace hullfit::report {

std::string to_text(const Summary& summary, std::size_t width);

/// Aligned and indented. Columns that pass `width` continue below, with the first repeated.
std::string to_text(const Grid& grid, std::size_t width);

/// A paragraph, with every line indented.
std::string wrapped(std::string_view paragraph, std::size_t indent, std::size_t width);

}  // namespace hullfit::report
