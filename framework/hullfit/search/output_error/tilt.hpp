#pragma once

#include <hullfit/sdk/geometry.hpp>

namespace hullfit::search::output_error {

/// Coordinates s = W·f in which a thin, slanted set of f is about upright. W is lower triangular
/// with ones on its diagonal, so s₁ = f₁.
struct Tilt {
  /// W
  Matrix rows;
  /// The columns of W's inverse, up to rounding.
  Matrix axes;

  /// For points that spread by sums of these vectors, of which it reads `order` entries. The
  /// identity if they do not span the space.
  static Tilt for_spread(const Matrix& vectors, std::size_t order);

  /// Holds W·f for every f of the box, of which it reads the first sides.
  Box image(const Box& box) const;
};

/// The polynomials center + Σᵢ tᵢ·axes[i] + d with |tᵢ| ≤ 1 and |d| ≤ slack, entry by entry.
struct PolynomialRange {
  Vector center;
  Matrix axes;
  Vector slack;

  /// Holds those whose coordinates f lie in `box` and have W·f in `tilted`. Both are bounded.
  static PolynomialRange of(const Box& box, const Box& tilted, const Tilt& tilt,
                            std::size_t unit_lag);

  /// Holds c·weights for each of them.
  Interval dot(const double* weights) const;
};

}  // namespace hullfit::search::output_error
