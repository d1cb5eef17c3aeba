#pragma once

// Points of a set whose problem needs a search.

#include <hullfit/sdk/problem.hpp>

namespace hullfit::analysis {

/// The feasible point with the least sum of squared errors that a local search from the starts
/// finds; empty if it finds none.
Vector search_best_point(const Problem& problem, const Matrix& starts, const Context& context);

/// As `explains_together`, by a search over the set and the held-out rows with a small budget.
/// `problem` is the set's own.
std::optional<bool> search_together(const std::shared_ptr<const Set>& set, const Problem& problem,
                                    const Problem& held_out, std::size_t outside,
                                    const Matrix& starts, const Context& context);

}  // namespace hullfit::analysis
