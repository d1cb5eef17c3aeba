#pragma once

// Points of a set whose problem needs a search.

#include <hullfit/search/search.hpp>

namespace hullfit::analysis {

/// Whether the problem has the bound and the priors that a search needs. All below assume so.
bool can_search(const Problem& problem);

/// A search that has looked for a feasible point from the first few starts.
search::Search search_from(const Problem& problem, const Matrix& starts, const Context& context);

/// The feasible point with the least sum of squared errors that a local search from the starts
/// finds; empty if it finds none.
Vector search_best_point(const Problem& problem, const Matrix& starts, const Context& context);

/// Least squares from a feasible point, if that is proved feasible too; otherwise the point. A
/// search that must stay in the set can stall in a long curved valley, which least squares may cut
/// across.
Vector least_squares_if_feasible(const Problem& problem, Vector point, const Context& context);

struct Refit {
  Vector point;
  /// How many samples it fails to explain.
  std::size_t misses = 0;
};

/// A search leaves out as many samples as it may. This fits a feasible point anew to all that it
/// explains, so that it is least squares whenever that explains every sample.
Refit refit_to_explained(const Problem& problem, Vector point, const Context& context);

/// As `explains_together`, by a search over the set and the held-out rows with a small budget.
/// `problem` is the set's own.
std::optional<bool> search_together(const std::shared_ptr<const Set>& set, const Problem& problem,
                                    const Problem& held_out, std::size_t outside,
                                    const Matrix& starts, const Context& context);

}  // namespace hullfit::analysis
