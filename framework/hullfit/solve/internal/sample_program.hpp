#pragma once

#include <map>

#include "premises.hpp"

namespace hullfit::solve {

using SampleList = std::vector<std::size_t>;

/// What holds for θ whichever samples are outliers.
struct Scope {
  /// Their finite sides, and the cuts, become constraints.
  Box limits;
  std::vector<Halfspace> cuts;
  /// Within the limits; only the proofs use it.
  Box enclosure;
  /// For an unbounded set, where there is one. No row, limit or cut changes along its free
  /// directions.
  std::optional<Section> section;
  /// One for each uncertain regressor.
  std::vector<Chord> chords;
};

/// An LP over all samples but those set aside, whose rows are generated as they are needed.
class SampleProgram {
 public:
  /// Outer rows are widened for rounding, and give proofs. Inner ones are narrowed, so that an
  /// optimum can be proved to meet them.
  enum class Rows : std::uint8_t { outer, inner };

  /// The premises and the scope must outlive it.
  SampleProgram(const Premises& premises, const Scope& scope, Rows rows = Rows::outer);

  void set_aside(std::size_t sample, bool aside);

  /// Over the samples taken up so far, or if `thorough` over all. For outer rows, `infeasible` is
  /// proved. `start` is a solution for this objective whose samples are all still in.
  LpSolution maximize(VectorView objective, bool thorough, const LpSolution* start = nullptr);
  std::size_t solve_count() const { return solve_count_; }
  /// Whether a conflict of more than rounding could not be proved, which leaves later bounds loose.
  bool has_missed_conflict() const { return has_missed_conflict_; }

  /// A solution that rests on as few of this one's samples as keep the objective at most `level`,
  /// with the scope's help.
  LpSolution with_fewer_samples(LpSolution solution, VectorView objective, double level) const;

  /// A proved bound on direction·θ for the θ in the scope that meet the solution's samples.
  double bound(const LpSolution& solution, VectorView direction) const;
  /// The samples that a solution rests on, the one with the most weight first.
  SampleList samples_of(const LpSolution& solution) const;
  Vector point_of(const LpSolution& solution) const {
    return premises_.frame.to_parameters(solution.point);
  }
  /// By how much a point breaks a sample's worst row; not positive if it breaks none.
  double excess(std::size_t sample, const Probe& probe) const;
  Probe probe_at(Vector point) const;

 private:
  bool proves_empty(const LpSolution& solution) const;
  void take_up(std::size_t sample);
  /// False if the point breaks no new sample.
  bool take_up_broken(const LpSolution& solution);
  void hide_from_scans(std::size_t sample, bool hidden);
  void add(Constraint constraint, double room);

  const Premises& premises_;
  const Scope& scope_;
  Rows rows_;
  ConstraintSystem system_;
  /// The system holds the scope's constraints, then both sides of each row of each sample taken up.
  std::size_t first_row_ = 0;
  /// Those first constraints alone.
  LinearProgram scope_program_{0};
  SampleList taken_;
  std::map<std::size_t, std::size_t> first_constraint_of_;
  /// The strips, with a huge bound for the samples that are taken up or set aside.
  std::shared_ptr<Vector> scanned_bounds_;
  Strips scanned_;
  std::size_t solve_count_ = 0;
  bool has_missed_conflict_ = false;
};

}  // namespace hullfit::solve
