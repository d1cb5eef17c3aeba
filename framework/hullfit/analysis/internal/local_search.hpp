#pragma once

// Good feasible points of a problem with outliers or uncertain regressors. The best is a hard
// problem, but each choice of outliers and of the parameters' signs leaves a convex one.

#include "constrained_fit.hpp"

namespace hullfit::analysis {

/// Points that meet `limits` and seem feasible, the best first; there may be none. Each minimises
/// the squared errors of the samples that it explains, among the points that explain those and have
/// its signs. `frame` is that of the problem's least squares. The starts need not be feasible.
Matrix search_locally(const Problem& problem, const Demands& limits, const solve::Frame& frame,
                      const Matrix& starts, const Context& context);

/// The signs worth trying: those of the points, and all that the box allows if they are few. Just
/// one choice if `is_uncertain` is false.
Matrix sign_choices(const Matrix& points, const Box& box, bool is_uncertain);

}  // namespace hullfit::analysis
