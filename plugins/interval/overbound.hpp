#pragma once

#include <optional>

#include "square_system.hpp"

namespace hullfit::interval {

enum class Norm {
  /// The (∞,1) norm, at a cost of 2ⁿ (Nazin and Polyak, eq. 24).
  exact,
  /// The sum of the entries' sizes, at a cost of n³ (eq. 26).
  entry_sum,
};

/// A box around all solutions, by Nazin and Polyak's Theorem 2; nothing if its denominator is not
/// positive. Bounds that differ are covered by Δᵢⱼ ≤ pᵢ·qⱼ, which for equal ones is the paper's.
std::optional<Box> overbound(const SquareSystem& system, Norm norm);

}  // namespace hullfit::interval
