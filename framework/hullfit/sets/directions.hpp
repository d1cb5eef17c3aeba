#pragma once

// The directions along which a varying set may grow, as users give them in options.

#include <hullfit/sdk/options.hpp>
#include <optional>
#include <string>
#include <string_view>

namespace hullfit::sets {

/// A trace more cost on the directions' sizes λ settles ties, as with an intercept, in favour of
/// the noise δ. The solver sees it, and the criterion hardly.
inline constexpr double variation_cost_factor = 1 + 1e-9;

/// The option `directions`: a matrix written as rows whose columns are the directions, or a count.
Option directions_option();

/// Why such a value does not suit a space of n dimensions, each of them a `unit`; or nothing.
std::optional<std::string> directions_fault(std::string_view option, const Value& value,
                                            std::size_t n, std::string_view unit);

/// The directions, one vector each. Null gives the n axes.
Matrix directions_from(const Value& value, std::size_t n);

/// `count` ≥ n unit vectors: evenly over a half turn in the plane; otherwise the axes, and then
/// each as far as it can be from those before. Always the same ones.
Matrix spread_directions(std::size_t count, std::size_t n);

}  // namespace hullfit::sets
