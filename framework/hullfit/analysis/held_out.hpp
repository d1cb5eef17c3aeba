#pragma once

#include <hullfit/analysis/best_point.hpp>

namespace hullfit::analysis {

/// Whether one point of the set explains all held-out samples together, but for their own count of
/// outliers and within their own energy bound. True only if such a point is found, and false only
/// with a proof that none which fits the training rows does. `outside` is how many samples the set
/// cannot explain even one by one.
std::optional<bool> explains_together(const FittedSet& fitted, const Problem& held_out,
                                      std::size_t outside, const Context& context);

}  // namespace hullfit::analysis
