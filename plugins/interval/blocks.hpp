#pragma once

#include <hullfit/sdk/estimator.hpp>

namespace hullfit::interval {

/// Nazin and Polyak's algorithms 1 and 2: intersect the boxes of square systems of consecutive
/// rows.
struct BlockPlan {
  /// Every window of n rows, in place of disjoint blocks.
  bool sliding = false;
  /// rohn, overbound or overbound-fast.
  std::string solver;

  /// Settles the solver `auto`, in the same way for both algorithms.
  static BlockPlan choose(const Problem& problem, bool sliding, const std::string& solver);
};

/// Why the plan would take too long, and what to use instead; or nothing.
std::optional<std::string> block_refusal(const Problem& problem, const BlockPlan& plan);

Estimate estimate_by_blocks(const Problem& problem, const BlockPlan& plan, const Context& context);

}  // namespace hullfit::interval
