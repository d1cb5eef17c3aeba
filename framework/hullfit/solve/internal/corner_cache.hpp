#pragma once

#include <hullfit/solve/linear_program.hpp>

namespace hullfit::solve {

/// The corners of a polytope that earlier LPs ended at. Many directions share one, and confirming
/// that takes O(n²) where an LP takes O(rows·n²).
class CornerCache {
 public:
  /// For a program whose rows no longer change.
  LpSolution maximize(const LinearProgram& program, VectorView objective);

 private:
  struct Corner {
    LpSolution solution;
    /// Row j holds the multipliers that the objective θⱼ would have.
    Vector inverse;
  };

  void remember(const LinearProgram& program, const LpSolution& solution);

  std::vector<Corner> corners_;
  /// The corners' points as the normals of rows, so that the pricing kernel finds the farthest.
  Vector panels_;
};

}  // namespace hullfit::solve
