#pragma once

// Lagged copies of an expression within another.

#include <hullfit/expression/expression.hpp>
#include <optional>

namespace hullfit::analysis {

/// The number that, added to every lag of `pattern`, gives `part`. Nothing if there is none, or if
/// the pattern reads no data.
std::optional<std::ptrdiff_t> lag_of_copy(const expression::Node& part,
                                          const expression::Node& pattern);

}  // namespace hullfit::analysis
