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
/// Of very many rows it prices only some candidates, and sifts the rest when those all hold.
class DualSimplex {
 public:
  DualSimplex(const LinearProgram& program, VectorView objective);

  /// Nothing if it stalls or loses accuracy. An empty `start` means the walls.
  std::optional<LpSolution> run(const std::vector<std::ptrdiff_t>& start, double cutoff);

  /// From how many rows on it sifts them.
  static std::size_t least_sifted(std::size_t n) { return 60 * n + 400; }

 private:
  /// Walls have negative numbers in the basis.
  static std::ptrdiff_t wall(std::size_t variable, bool upper);
  static bool is_wall(std::ptrdiff_t member) { return member < 0; }

  /// A row that the corner breaks, and by how much.
  struct Violation {
    std::size_t row;
    double amount;
  };

  /// Computes the inverse, the corner and the multipliers from the basis alone. False if the basis
  /// is singular or does not bound the optimum.
  bool refresh();
  bool factorize();
  void place_corner();

  /// a·corner − b
  double excess(std::size_t row) const;
  bool is_at_most(double cutoff) const;
  /// Nothing if the corner meets every row but for rounding.
  std::optional<Violation> worst_violation();
  std::optional<Violation> violation_of(std::size_t row) const;
  /// The row that the corner violates most, of those in some panels of the program.
  std::size_t worst_row(std::size_t first_panel, std::size_t end_panel) const;
  std::optional<Violation> worst_candidate() const;
  /// Makes a candidate of the worst row in each stretch, and returns the worst violation of all.
  std::optional<Violation> sift();
  /// One pivot. False if no member of the basis can make way for the row.
  bool bring_in(Violation violation);
  std::optional<std::size_t> leaving_slot() const;
  void pivot(Violation violation, std::size_t slot);

  /// Whether some wall's weight, times `sign`, is positive beyond rounding.
  bool leans_on_wall(std::span<const double> weights, double sign) const;
  /// False if they are as far out as they go.
  bool move_walls_out();
  /// For a corner that breaks no row, or one that `bring_in` has just refused. Nothing if the walls
  /// were in the way and have moved, so that the search goes on.
  std::optional<LpSolution> verdict(std::optional<Violation> blocked);
  LpSolution finish(LpStatus status, std::optional<std::size_t> blocked_row = {});

  const LinearProgram& program_;
  const Kernels& kernels_ = kernels();
  std::size_t n_;
  /// n, rounded up to whole panels.
  std::size_t stride_;
  double objective_length_;
  double usual_offset_;
  double reach_;
  /// How far the corner is off its own rows, which no other row can be held to beat.
  double corner_error_ = 0;
  std::size_t pivots_ = 0;
  /// Pivots since the last `refresh`.
  std::size_t updates_ = 0;
  std::vector<std::ptrdiff_t> basis_;
  std::vector<std::size_t> candidates_;
  /// Their rows, laid out like the program's.
  Vector candidate_panels_;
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
