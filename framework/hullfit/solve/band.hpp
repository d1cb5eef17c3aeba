#pragma once

#include <hullfit/sdk/context.hpp>
#include <hullfit/solve/frame.hpp>
#include <hullfit/solve/strips.hpp>
#include <optional>
#include <vector>

namespace hullfit::solve {

/// Find a centre θ and levels t that make every strip |y − x·θ| ≤ ε + |Δ|·t hold at least cost.
struct BandProblem {
  Strips strips;
  /// One for each regressor.
  std::vector<Rounding> regressor_rounding;
  Rounding output_rounding;
  /// The cost of each level, zero or more. With `curvature` it only picks the starting rows.
  Vector cost;
  /// Empty, or Q with no negative entry, to minimise tᵀQt instead.
  Matrix curvature;
  /// For each level, within [0, ∞]. Empty means no limits.
  Box limits;
  /// Fixes θ.
  std::optional<Vector> center;
  /// On θ followed by t.
  std::vector<Halfspace> constraints;
  /// By default, the strips' whitening frame.
  std::optional<Frame> frame;
  /// Rows to start from.
  std::vector<std::size_t> seeds;
};

struct Band {
  /// False if no band within the limits and constraints holds all rows.
  bool feasible = false;
  Vector center;
  Vector levels;
  /// The rows that decide the cost, or that conflict, in order.
  std::vector<std::size_t> rows;
  /// False if the regressors are dependent, so that other centres do as well.
  bool identifiable = true;
};

/// By row generation: one small LP or QP and a few passes over the strips.
Band fit_band(const BandProblem& problem, const Context& context);

/// How far a level can rise within its limit and the constraints.
double room_of(const BandProblem& problem, const Band& band, std::size_t level);

/// Raises the levels, where their limits allow, until not even rounding leaves a row outside.
void cover_rounding(const BandProblem& problem, Band& band, const Context& context);

/// A minimiser of Σ|y − x·θ|.
Vector least_absolute_fit(const Strips& strips, const std::vector<Rounding>& rounding,
                          const Context& context);

}  // namespace hullfit::solve
