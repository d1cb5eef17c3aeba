#pragma once

#include <hullfit/sdk/geometry.hpp>

namespace hullfit::search::output_error {

/// Coordinates s = W·θ, for the first entries of θ, in which a thin, slanted set is about upright.
/// W is lower triangular with ones on its diagonal, so s₁ = θ₁, and F's own s depend on f alone.
struct Tilt {
  /// W
  Matrix rows;
  /// The columns of W's inverse, up to rounding.
  Matrix axes;

  /// For points that spread by sums of these vectors, of which it reads `order` entries. The
  /// identity if they do not span the space.
  static Tilt for_spread(const Matrix& vectors, std::size_t order);

  /// Holds W·θ for every θ of the box, of which it reads the first sides.
  Box image(const Box& box) const;
};

/// The vectors center + Σᵢ tᵢ·axes[i] + d with |tᵢ| ≤ 1 and |d| ≤ slack, entry by entry. They are
/// polynomials c, or those followed by b.
struct Parallelotope {
  Vector center;
  Matrix axes;
  Vector slack;

  /// Holds those whose coordinates θ lie in `box` and have W·θ in `tilted`, whose size says how
  /// many coordinates count. Those are bounded in both.
  static Parallelotope of(const Box& box, const Box& tilted, const Tilt& tilt,
                          std::size_t unit_lag);

  /// Holds the product of each of them with the weights.
  Interval dot(const double* weights) const;
};

}  // namespace hullfit::search::output_error
