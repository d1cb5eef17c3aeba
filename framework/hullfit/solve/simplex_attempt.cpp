#include <hullfit/solve/simplex_attempt.hpp>

#include "internal/dual_simplex.hpp"

namespace hullfit::solve {

std::optional<LpSolution> attempt_simplex(const LinearProgram& program, VectorView objective,
                                          const LpSolution* start, double cutoff) {
  if (start != nullptr && !start->basis.empty()) {
    if (auto solution = DualSimplex(program, objective).run(start->basis, cutoff)) return solution;
  }
  return DualSimplex(program, objective).run({}, cutoff);
}

}  // namespace hullfit::solve
