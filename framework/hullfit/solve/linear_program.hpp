#pragma once

#include <cstddef>
#include <hullfit/sdk/geometry.hpp>
#include <vector>

namespace hullfit::solve {

enum class LpStatus {
  optimal,
  unbounded,
  infeasible,
  /// The optimum is at most the cutoff.
  cut_off,
};

struct LpSolution {
  LpStatus status = LpStatus::infeasible;
  /// An optimal point; if unbounded, a feasible point far out.
  Vector point;
  double value = 0;
  /// Rows with positive multipliers. Their weighted normals add up to the objective, or, if
  /// infeasible, to zero while their weighted offsets add up to less than zero.
  std::vector<std::size_t> rows;
  Vector multipliers;
  /// Lets `maximize` resume for the same objective after rows are added or moved.
  std::vector<std::ptrdiff_t> basis;
  std::size_t pivots = 0;
};

/// Maximises objective·z over normal·z ≤ offset, for few variables and any number of rows.
///
/// A dense dual simplex does the work, at O(rows·n) a pivot; GLPK takes over if it stalls. Answers
/// hold to a tolerance, so scale the variables alike, and prove bounds from the multipliers.
/// A set that reaches 10¹¹ times farther than its rows' usual offset counts as unbounded.
/// Any number of threads may call the const methods.
class LinearProgram {
 public:
  explicit LinearProgram(std::size_t variable_count);

  std::size_t variable_count() const { return variable_count_; }
  std::size_t row_count() const { return lengths_.size(); }

  /// Returns the new row's index. Throws `std::invalid_argument` unless the numbers are finite.
  std::size_t add_row(VectorView normal, double offset);
  Halfspace row(std::size_t index) const;
  /// A row that is switched off constrains nothing.
  void switch_row(std::size_t index, bool on);
  /// Moves every row outward by this distance, on top of earlier calls.
  void relax(double distance);
  /// The geometric mean of the rows' distances from the origin.
  double usual_offset() const;

  /// `start` is an earlier solution for the same objective, or null.
  LpSolution maximize(VectorView objective, const LpSolution* start = nullptr,
                      double cutoff = -infinity) const;
  LpSolution maximize_by_glpk(VectorView objective) const;

 private:
  friend class DualSimplex;

  /// Entry 0 of a row; the others and then the offset follow `panel_rows` apart.
  const double* packed(std::size_t index) const;
  double& packed_offset(std::size_t index);
  bool is_on(std::size_t index) const;

  std::size_t variable_count_;
  /// Rows scaled to unit length.
  Vector panels_;
  Vector offsets_;
  Vector lengths_;
  double relaxation_ = 0;
  double largest_offset_ = 0;
  double exponent_sum_ = 0;
  double exponent_count_ = 0;
};

}  // namespace hullfit::solve
