#pragma once

// The minimax fit of a problem that needs a search. Each function takes what `search::task_of`
// does, and its answer depends on neither the time nor the thread count.

#include <hullfit/sdk/problem.hpp>

namespace hullfit::analysis {

/// A search tries to prove that nothing fits a bound smaller than the least by this share.
inline constexpr double least_bound_gap = 0.01;

struct LeastBound {
  /// Infinite if no amount was found to do.
  double amount = infinity;
  /// It fits with that amount.
  Vector point;
  /// False if the search for a clearly smaller amount ran past its budget.
  bool is_proved = false;
};

/// The least amount that, added to every row's noise bound, lets some θ fit.
LeastBound search_least_bound(const Problem& problem, const Context& context);

/// The least bound, the same for all rows, with which a local search from `least` fits the inputs
/// as they were read. It is never below `least.amount`.
double plain_bound_near(const Problem& problem, const LeastBound& least, const Context& context);

/// The problem with this bound on every error, and with its inputs taken as exact.
Problem with_plain_bound(const Problem& problem, double bound);

/// The point that comes nearest to fitting, of those that local searches find; it may be empty.
Vector nearest_to_fitting(const Problem& problem, const Context& context);

}  // namespace hullfit::analysis
