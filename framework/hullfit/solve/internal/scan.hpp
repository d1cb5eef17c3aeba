#pragma once

#include <hullfit/solve/frame.hpp>
#include <hullfit/solve/strips.hpp>

#include "kernels.hpp"

namespace hullfit::solve {

/// The rows whose reach is not zero or less, in order.
std::vector<std::size_t> reaching_rows(const Strips& strips, const Reach& reach,
                                       const Context& context);

/// Some of the strips, copied.
struct NearRows {
  /// Every row left out has at least this clearance.
  double radius = 0;
  /// And gains at least this much for each unit that the first level rises.
  double growth = 0;
  /// In order.
  std::vector<std::size_t> rows;
  Vector clearances;
  Strips strips;
};

/// The rows with less clearance than `radius`. They are copied while the pass has them in the
/// cache.
NearRows near_rows(const Strips& strips, const Centres& centres, double radius,
                   const Context& context);

/// Each row's clearance, on one thread.
Vector clearances_of(const Strips& strips, const Centres& centres);

/// BᵀB's lower triangle, column after column. B holds the weighted rows along the frame's first
/// `rank` axes, and then their errors at its origin. Axis k must have only its first k + 1 entries.
Vector gram_sums(Strips strips, const Column& weights, const Frame& frame, const Context& context);

}  // namespace hullfit::solve
