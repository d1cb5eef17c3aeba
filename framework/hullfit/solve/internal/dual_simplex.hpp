#pragma once

#include <hullfit/solve/linear_program.hpp>
#include <optional>
#include <span>

#include "kernels.hpp"

namespace hullfit::solve {

/// One run of the dual simplex method on max c·z, Az ≤ b.
///
/// The basis is n rows whose normals add up to c with multipliers of zero or more, so its corner
/// always bounds the optimum. Each pivot brings in the row that the corner violates most. The first
/// basis is n artificial walls ±zⱼ ≤ reach, which move outward while any of them still bears load.
class DualSimplex {
 public:
  DualSimplex(const LinearProgram& program, VectorView objective);

  /// Nothing if it stalls or loses accuracy. An empty `start` means the walls.
  std::optional<LpSolution> run(const std::vector<std::ptrdiff_t>& start, double cutoff);

 private:
  /// Walls have negative numbers in the basis.
  static std::ptrdiff_t wall(std::size_t variable, bool upper);
  static bool is_wall(std::ptrdiff_t member) { return member < 0; }

  double excess(std::size_t row) const;
  bool factorize();
  bool refresh();
  void place_corner();
  bool leans_on_wall(std::span<const double> weights, double sign) const;
  bool move_walls_out();
  std::optional<std::size_t> leaving_slot() const;
  void pivot(std::size_t row, std::size_t slot, double violation);
  LpSolution finish(LpStatus status, std::optional<std::size_t> blocked_row = {});

  const LinearProgram& program_;
  const Kernels& kernels_ = kernels();
  std::size_t n_;
  std::size_t stride_;
  double objective_length_;
  double usual_offset_;
  double reach_;
  /// How far the corner is off its own rows, which no other row can be held to beat.
  double corner_error_ = 0;
  std::size_t pivots_ = 0;
  std::vector<std::ptrdiff_t> basis_;
  Vector storage_;
  /// Column k is the edge that leaves basis row k alone; row j is its entry j.
  std::span<double> inverse_;
  std::span<double> objective_;
  std::span<double> multipliers_;
  /// The entering row in terms of the basis.
  std::span<double> entering_;
  std::span<double> corner_;
};

}  // namespace hullfit::solve
