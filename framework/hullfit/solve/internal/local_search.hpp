#pragma once

// Points of a set with outliers or uncertain regressors, by local search. Nothing here bounds the
// set: a search that ends early only finds a less extreme point.

#include "sample_program.hpp"

namespace hullfit::solve {

struct RobustFit {
  /// Empty if none was found within the prior.
  Vector point;
  /// The least t at which all but q samples meet |y − x·θ| ≤ ε + Δ·|θ| + t·weight there.
  double shortfall = infinity;
};

/// Makes that t as low as it can. The weights are positive, one for each row.
RobustFit robust_fit(const Premises& premises, std::size_t outliers, const Column& weights);
/// With weights that follow the noise bound, so that a negative shortfall is a share of it.
RobustFit robust_fit(const Premises& premises, std::size_t outliers);

/// Whether a point lies in the prior and meets all but q samples, however their numbers were
/// rounded.
bool is_proved_feasible(const Premises& premises, std::size_t outliers, VectorView point);

/// Points that are proved feasible: `center` if it is, and one far along each of `axis_directions`
/// where that succeeds. `hints` may give a point near each end, which need not be feasible.
Matrix attained_points(const Premises& premises, std::size_t outliers, const Vector& center,
                       const Box& enclosure, const Matrix& hints = {});

}  // namespace hullfit::solve
