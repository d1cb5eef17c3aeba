#pragma once

#include <hullfit/sdk/context.hpp>
#include <hullfit/solve/linear_program.hpp>

namespace hullfit::solve {

using Basis = decltype(LpSolution::basis);

/// Guesses the optimal basis for each of many objectives, for `LinearProgram::maximize` to start
/// from. One is left empty where the guessing fails. Nothing is proved, so nothing true rests on
/// it.
///
/// It walks along the polytope's steepest edges from `start`, an optimal solution, and from each
/// finished corner on to the objective that is nearest as seen from `middle`. That takes about 2n
/// pivots for each, where the dual simplex takes 10n from nothing. Several walks share one matrix
/// product, in floats, to find the rows in their way. All the program's rows must be switched on.
std::vector<Basis> walk_to_optima(const LinearProgram& program, const LpSolution& start,
                                  VectorView middle, const Matrix& objectives,
                                  const Context& context);

}  // namespace hullfit::solve
