#pragma once

#include <functional>
#include <hullfit/sdk/context.hpp>
#include <hullfit/sdk/problem.hpp>
#include <hullfit/solve/frame.hpp>

namespace hullfit::solve {

/// A weighted least-squares fit with proved limits on its rounding.
///
/// In its frame, the weighted error of the point z is r − Bz + d, where r and B are as computed,
/// B is nearly orthonormal, and ‖d‖ ≤ residual_error + matrix_error·‖z‖. Free axes are exact;
/// where that cannot be proved, `matrix_error` is infinite.
struct BoundedFit {
  Frame frame;
  /// ‖r‖
  Interval residual_norm;
  double residual_error = 0;
  double matrix_error = 0;
  /// At least ‖Bᵀr‖.
  double gradient = 0;
  /// At least ‖BᵀB − I‖.
  double skew = 0;

  /// At least ‖d‖, for every z whose weighted error is at most `energy` in norm; infinite if the
  /// problem is too ill-conditioned to tell.
  double drift(double energy) const;
  /// At least ‖z‖, for the same z.
  double reach(double energy) const;
};

/// `visit`, if given, sees each row of B once, from any thread.
BoundedFit bounded_fit(const Problem& problem, const Column& weights, const Context& context,
                       const std::function<void(std::size_t row, VectorView whitened)>& visit = {});

}  // namespace hullfit::solve
