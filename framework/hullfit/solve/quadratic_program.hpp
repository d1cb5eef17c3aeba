#pragma once

#include <hullfit/solve/linear_program.hpp>
#include <optional>

namespace hullfit::solve {

/// Minimises dᵀ·hessian·d over the program's rows, where d is the point less `origin` and is about
/// `unit` long. Nothing if ALGLIB's interior-point method fails.
std::optional<Vector> minimize_quadratic(const Matrix& hessian, const LinearProgram& program,
                                         const Vector& origin, double unit);

}  // namespace hullfit::solve
