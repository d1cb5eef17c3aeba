#pragma once

// Small seeded problems with a known answer. Their numbers are multiples of a power of two, so the
// truth fits them exactly.

#include <hullfit/sdk/estimator.hpp>
#include <random>

namespace hullfit::contract {

enum class Expect { regular, unbounded, empty };

struct Case {
  Problem problem;
  Expect expect = Expect::regular;
  /// Parameter vectors known to be feasible, the truth first. None for varying parameters.
  Matrix feasible;
};

/// Problems that state only what the estimator declares, the smallest first.
std::vector<Case> cases_for(const Declaration& declaration);

/// Judged row by row, with no solver and no allowance for rounding.
bool is_feasible(const Problem& problem, VectorView point);

/// A pipeline that runs the problem.
Value to_pipeline(const Problem& problem, const std::string& plugin, const Value& options);

}  // namespace hullfit::contract
