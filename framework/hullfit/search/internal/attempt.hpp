#pragma once

#include <hullfit/solve/simplex_attempt.hpp>

namespace hullfit::search {

/// Solves an LP and adds the cost to `work`. Nothing if it is too ill-conditioned, which costs a
/// search only that one step.
inline std::optional<solve::LpSolution> attempt(const solve::LinearProgram& program,
                                                VectorView objective, std::size_t& work,
                                                const solve::LpSolution* start = nullptr) {
  constexpr std::size_t pivots_of_a_stall = 2'000;
  const std::size_t n = objective.size();
  std::optional<solve::LpSolution> solution = solve::attempt_simplex(program, objective, start);
  const std::size_t pivots = solution ? solution->pivots : pivots_of_a_stall;
  work += 25 + n * n + pivots * (5 + n * (n + program.row_count()) / 30);
  return solution;
}

}  // namespace hullfit::search
