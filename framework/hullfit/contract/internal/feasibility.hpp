#pragma once

// Proofs that parameters fit a problem, or do not. They use rational arithmetic, and interval
// arithmetic for what is not linear, but no solver.

#include <hullfit/sdk/problem.hpp>

namespace hullfit::contract {

/// The most that a row's error may be, apart from the regressors' part.
double row_bound(const Problem& problem, std::size_t row);

/// normal·θ ≤ offset, or = offset, if the constraint is linear and its numbers are doubles.
std::optional<Halfspace> exact_side_of(const Constraint& constraint);

/// True only if the point fits the problem's doubles.
bool is_feasible(const Problem& problem, VectorView point);

/// True only if no point of the box fits. It splits the box for a few milliseconds.
bool is_refuted(const Problem& problem, const Box& box);

/// True only if the point misses by more than `tolerance`, as a share of 1 + |value|.
bool is_infeasible(const Problem& problem, VectorView point, double tolerance);

}  // namespace hullfit::contract
