#pragma once

#include <cstddef>
#include <hullfit/sdk/context.hpp>
#include <hullfit/sdk/problem.hpp>
#include <hullfit/solve/strips.hpp>
#include <optional>

namespace hullfit::solve {

/// Coordinates z with θ = origin + Σₖ zₖ·axes[k], in which a problem is centred and well scaled.
struct Frame {
  Vector origin;
  /// n independent directions. Along those from `rank` on, the *free axes*, no regressor row
  /// changes by more than rounding.
  Matrix axes;
  std::size_t rank = 0;
  /// Directions along which no row changes at all, as `prove_free_axes` found them.
  std::vector<Box> null_directions;

  /// Whether the regressors are exactly dependent wherever they seem to be.
  bool is_proved() const { return rank + null_directions.size() == axes.size(); }

  Vector to_parameters(VectorView coordinates) const;
  /// The same linear function in z. Along a free axis, what is only rounding becomes zero.
  Vector to_frame(VectorView normal) const;
  Halfspace to_frame(const Halfspace& halfspace) const;
  Matrix free_axes() const;
  /// The rows that give z's first `rank` entries from θ − origin. Nothing if the axes are
  /// dependent.
  std::optional<Matrix> inverse_rows() const;
};

/// Whether normal·θ changes along a direction by more than rounding.
bool changes_along(VectorView normal, VectorView direction);

/// Weighted least squares by QR. The origin is a minimiser, and the first `rank` axes make the
/// weighted regressors orthonormal; at full rank, axis k has only its first k + 1 entries.
/// Columns that are dependent up to `rounding` count as dependent. Bounds and spreads are not read.
Frame least_squares(const Strips& strips, const Column& weights,
                    const std::vector<Rounding>& rounding, const Context& context);

/// A frame in which a strip's normal is about as long as the strip is wide. It reads only a sample
/// of the rows, unless they leave the rank in doubt.
Frame whitening_frame(const Strips& strips, const std::vector<Rounding>& rounding,
                      const Context& context);

/// 1/ε for each row. Where ε is zero or only rounding, `stand_in` times the usual ε takes its
/// place.
Column reciprocal_bounds(const Strips& strips, double stand_in);

}  // namespace hullfit::solve
