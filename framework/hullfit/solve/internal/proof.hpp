#pragma once

// Bounds that hold in spite of rounding, from an LP's multipliers (Neumaier and Shcherbina 2004).
// docs/proofs.md derives them, and has a glossary.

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
  /// It comes from a row of data, so it does not change along the frame's `null_directions`.
  bool is_row = false;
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

/// A bounded stand-in for a region that may be unbounded: each point of the region is a point of
/// the region within `box`, plus a combination of the free directions.
struct Section {
  std::vector<Box> free_directions;
  Box box;

  /// Whether normal·θ is exactly the same at both of those points.
  bool keeps(VectorView normal) const;
  /// A box around the region itself.
  Box bounds() const;
};

/// Each conflict that cannot be proved relaxes the rows; so many mean that this is not converging.
inline constexpr int most_relaxations = 200;

/// Constraints on θ, each mirrored by the row of the same index in an LP in a frame's coordinates.
/// The LP only suggests multipliers; what is proved rests on the constraints alone.
class ConstraintSystem {
 public:
  /// `frame` must outlive it.
  explicit ConstraintSystem(const Frame& frame);

  std::size_t add(Constraint constraint);
  std::size_t add(const Halfspace& halfspace);
  /// A constraint that is switched off counts neither in the LP nor in a proof.
  void switch_constraint(std::size_t index, bool on);

  const std::vector<Constraint>& constraints() const { return constraints_; }
  LinearProgram& program() { return program_; }
  const LinearProgram& program() const { return program_; }

  /// The sum that a solution's multipliers stand for.
  Consequence consequence(const LpSolution& solution) const;
  /// The same after correcting the multipliers in `Wide`, so that its normal comes nearer `target`.
  Consequence refined_consequence(const LpSolution& solution, VectorView target) const;

  /// An estimate of how far rounding, in the data and the solver, has moved a solution's value. It
  /// tells flat from solid and sharp from loose, and is part of no proof.
  double rounding_effect(const LpSolution& solution) const;

  /// A section of the θ that meet the constraints, even if none does; or nothing.
  const std::optional<Section>& section() const;

  /// A proved upper bound on direction·θ for the θ in `enclosure` that meet the constraints, from a
  /// solution for that direction. The enclosure may be unbounded.
  double bound(const LpSolution& solution, VectorView direction, const Box& enclosure) const;

  /// Whether an infeasible solution proves that no θ in `enclosure` meets the constraints.
  bool proves_empty(const LpSolution& solution, const Box& enclosure) const;
  /// Whether its conflict is more than rounding for θ near its point. That is a judgement, for
  /// results that claim no proof.
  bool seems_empty(const LpSolution& solution) const;

  /// Moves the LP's rows outward until they no longer conflict as in an infeasible solution.
  void relax_past(const LpSolution& solution);

 private:
  Consequence sum(const std::vector<std::size_t>& rows, const std::vector<Wide>& weights) const;
  bool refutes(const LpSolution& solution, const Box& box) const;

  /// A box that holds every θ that meets the constraints, even if none does; or nothing.
  std::optional<Box> enclosure() const;

  /// Where the search for free directions starts.
  enum class Candidates : std::uint8_t { null_directions, all_directions };
  /// A section of the θ in `enclosure` that meet `cap`, the `needed` constraints and some others.
  /// The needed ones and the cap do not change along its free directions.
  std::optional<Section> section_of(const std::vector<std::size_t>& needed, const Constraint* cap,
                                    const Box& enclosure, Candidates candidates) const;
  /// The same for the constraints that a solution rests on, with whichever candidates succeed.
  std::optional<Section> section_under(const LpSolution& solution, const Constraint* cap,
                                       const Box& enclosure) const;
  LpSolution without_idle_rows(LpSolution solution) const;

  const Frame* frame_;
  std::vector<Constraint> constraints_;
  std::vector<bool> is_on_;
  LinearProgram program_;
  /// Kept until the constraints change.
  mutable std::optional<std::optional<Section>> section_;
};

/// An upper bound on direction·θ for every θ in the box that satisfies the consequence.
double upper_bound(const Consequence& consequence, VectorView direction, const Box& box);

/// The directions +θ₁, −θ₁, +θ₂, …
Matrix axis_directions(std::size_t n);

/// From a consequence for each of `axis_directions`, a box that holds every θ satisfying them all.
/// It needs no earlier bound: they give |θ| ≤ β + G·|θ|, and any s > β + G·s bounds that.
std::optional<Box> enclose(const std::vector<Consequence>& sides);

}  // namespace hullfit::solve
