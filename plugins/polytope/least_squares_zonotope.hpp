#pragma once

#include <hullfit/sdk/estimator.hpp>

namespace hullfit::polytope {

/// With A the pseudo-inverse of X, the zonotope A·y ⊕ A·diag(ε)·[−1, 1]ᴺ.
Estimate estimate_least_squares_zonotope(const Problem& problem, const Context& context);

}  // namespace hullfit::polytope
