#pragma once

#include <hullfit/sdk/context.hpp>
#include <optional>

#include "square_system.hpp"

namespace hullfit::interval {

struct BlockBounds {
  Box box;
  /// It is the exact hull but for a trifle of rounding.
  bool is_exact = false;
};

/// The hull of all solutions, from the 2ⁿ vertices xₛ with sᵢ(Axₛ − b)ᵢ = (Δ|xₛ| + δ)ᵢ (Rohn 1989).
/// Nothing if some matrix of the family is singular, or within rounding of it.
///
/// The vertices are computed for slightly wider bounds, and each is then checked to overshoot its
/// equation. By Rohn's existence theorem that proves both regularity and the hull.
std::optional<BlockBounds> rohn_hull(const SquareSystem& system, const Context& context);

/// The root τ of τ = ε‖x* + τg‖₁ + δ by Newton's iteration (Nazin and Polyak, eq. 20 and 21), for
/// the nominal solution x* and g = A⁻¹s. Nothing if ε‖g‖₁ ≥ 1.
std::optional<double> solve_scalar_equation(VectorView nominal, VectorView slope, double epsilon,
                                            double delta);

}  // namespace hullfit::interval
