#pragma once

#include <hullfit/solve/linear_program.hpp>
#include <optional>
#include <stdexcept>

namespace hullfit::search {

/// What it takes both solvers to give up.
inline constexpr std::size_t failure_work = 50'000;

/// Nothing if the LP is too ill-conditioned to solve, which costs a search only that one step.
inline std::optional<solve::LpSolution> attempt(const solve::LinearProgram& program,
                                                VectorView objective,
                                                const solve::LpSolution* start = nullptr) {
  try {
    return program.maximize(objective, start);
  } catch (const std::runtime_error&) {
    return std::nullopt;
  }
}

}  // namespace hullfit::search
