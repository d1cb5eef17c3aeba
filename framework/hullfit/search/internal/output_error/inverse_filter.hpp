#pragma once

#include <array>
#include <cstddef>
#include <hullfit/sdk/geometry.hpp>

namespace hullfit::search::output_error {

/// Solves Σᵢ cᵢ·e[k + n − i] = r[k] for e, which has n entries more than r, in ordinary arithmetic.
///
/// It runs forward through c's stable factor and backward through its unstable one, so nothing
/// grows exponentially. That leaves n *edge values* free, some at each end of e.
class InverseFilter {
 public:
  /// For runs of up to `longest` samples, over which a root next to the unit circle does no harm.
  InverseFilter(VectorView polynomial, std::size_t longest);

  /// With every root moved away from the unit circle by a factor of 1 − `damping`.
  InverseFilter damped(double damping) const;

  /// Those worth trying. The last leaves no filter at all.
  static constexpr std::array dampings{0x1p-8, 0x1p-7, 0x1p-6, 0x1p-5, 0x1p-4,
                                       0x1p-3, 0x1p-2, 0x1p-1, 1.0};

  std::size_t order() const { return forward_.size() + backward_.size() - 2; }
  /// How many of the edge values are at the start.
  std::size_t forward_order() const { return forward_.size() - 1; }

  /// The edge values are zero if `edges` is empty.
  void solve(VectorView right, VectorView edges, Vector& errors) const;
  /// The λ with λ·r = weights·e for every r, at edge values of zero.
  Vector solve_transposed(Vector weights) const;

  /// For how many samples an impulse echoes after it and before it.
  struct Reach {
    std::size_t after = 0;
    std::size_t before = 0;
  };
  /// Until the echo is below `cutoff`, or for the longest run.
  Reach reach(double cutoff) const;
  /// The e for an impulse at r[reach.before].
  Vector impulse_response(Reach reach) const;

  /// A proved bound on max|e| over max|r|, for some solution of the equations of any c within
  /// `distance` of `polynomial` in the ℓ1 norm. That should be near the filter's own. Infinite if
  /// none is found.
  double gain_for(VectorView polynomial, double distance) const;

 private:
  /// c is their product. The first starts with 1.
  Vector forward_;
  Vector backward_;
  std::size_t longest_;
};

/// The coefficients of a product of polynomials.
Vector convolve(VectorView a, VectorView b);

}  // namespace hullfit::search::output_error
