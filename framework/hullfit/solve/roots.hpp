#pragma once

#include <complex>
#include <hullfit/sdk/geometry.hpp>

namespace hullfit::solve {

/// Of zⁿ + c₁·zⁿ⁻¹ + … + cₙ, given c₁ … cₙ, in ordinary arithmetic. None if they cannot be found.
std::vector<std::complex<double>> roots_of(VectorView coefficients);

}  // namespace hullfit::solve
