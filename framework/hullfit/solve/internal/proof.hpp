#pragma once

// Bounds that hold in spite of rounding, from an LP's multipliers (Neumaier and Shcherbina 2004).

#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/frame.hpp>
#include <hullfit/solve/linear_program.hpp>
#include <optional>
#include <vector>

namespace hullfit::solve {

/// normal·θ ≤ offset + spread·|θ|, exactly as stored. The spread holds the normal's uncertainty.
struct Constraint {
  Vector normal;
  double offset = 0;
  Vector spread;
  /// How much of the offset only allows for rounding.
  double widening = 0;
};

/// A weighted sum of constraints, in the same form, with its own rounding added in.
struct Consequence {
  struct Entry {
    Wide normal = 0;
    Wide spread = 0;
  };
  std::vector<Entry> entries;
  Wide offset = 0;
};

/// Constraints on θ, each mirrored by the row of the same index in an LP in a frame's coordinates.
class ConstraintSystem {
 public:
  /// `frame` must outlive it.
  explicit ConstraintSystem(const Frame& frame);

  std::size_t add(Constraint constraint);
  std::size_t add(const Halfspace& halfspace);
  const std::vector<Constraint>& constraints() const { return constraints_; }
  LinearProgram& program() { return program_; }
  const LinearProgram& program() const { return program_; }

  /// The sum that a solution's multipliers stand for.
  Consequence consequence(const LpSolution& solution) const;
  /// The same after correcting the multipliers in `Wide`, so that its normal comes nearer `target`.
  Consequence refined_consequence(const LpSolution& solution, VectorView target) const;

  /// How much rounding, in the data and the solver, may have moved a solution's value.
  double blur(const LpSolution& solution) const;

  /// A box that holds every θ that meets the constraints, even if none does; or nothing.
  std::optional<Box> enclosure() const;

  /// Whether an infeasible solution shows that no θ in `enclosure` meets the constraints. For an
  /// unbounded enclosure that is a judgement, not a proof.
  bool confirms_empty(const LpSolution& solution, const Box& enclosure) const;
  /// Moves the LP's rows outward until they no longer conflict as in an infeasible solution.
  void relax_past(const LpSolution& solution);

 private:
  Consequence sum(const std::vector<std::size_t>& rows, const std::vector<Wide>& weights) const;

  const Frame* frame_;
  std::vector<Constraint> constraints_;
  LinearProgram program_;
};

/// An upper bound on direction·θ for every θ in the box that satisfies the consequence.
double upper_bound(const Consequence& consequence, VectorView direction, const Box& box);

/// Where a box is unbounded, a generous finite stand-in around a point. It proves nothing.
Box finite_stand_in(const Box& box, VectorView point);

/// The directions +θ₁, −θ₁, +θ₂, …
Matrix axis_directions(std::size_t n);

/// From a consequence for each of `axis_directions`, a box that holds every θ satisfying them all.
/// It needs no earlier bound: they give |θ| ≤ β + G·|θ|, and any s > β + G·s bounds that.
std::optional<Box> enclose(const std::vector<Consequence>& sides);

}  // namespace hullfit::solve
