#pragma once

#include <hullfit/solve/band.hpp>

namespace hullfit::solve {

/// Takes back what the solver's rounding left outside the constraints.
void pull_inside(const BandProblem& problem, Band& band);

}  // namespace hullfit::solve
