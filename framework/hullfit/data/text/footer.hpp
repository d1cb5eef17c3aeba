#pragma once

#include <cstddef>
#include <hullfit/data/text/layout.hpp>
#include <string_view>

namespace hullfit::data {

/// Where the closing prose or totals of the last chunk begin; its size if it has none.
/// A line that may be a damaged data row is never part of a footer.
std::size_t find_footer(std::string_view chunk, const Layout& layout);

}  // namespace hullfit::data
