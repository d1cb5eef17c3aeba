#pragma once

#include <hullfit/solve/linear_program.hpp>

namespace hullfit::solve {

/// A minimiser of zᵀHz over the rows of a feasible program, for positive semidefinite H.
Vector minimize_quadratic(const Matrix& hessian, const LinearProgram& program);

}  // namespace hullfit::solve
