#pragma once

#include <hullfit/solve/linear_program.hpp>
#include <optional>

namespace hullfit::solve {

/// As `LinearProgram::maximize`, but nothing where that would fall back on GLPK. For callers that
/// solve LPs by the thousand and can do without any one of them.
std::optional<LpSolution> attempt_simplex(const LinearProgram& program, VectorView objective,
                                          const LpSolution* start = nullptr,
                                          double cutoff = -infinity);

}  // namespace hullfit::solve
