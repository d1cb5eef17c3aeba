#pragma once

#include <functional>
#include <hullfit/solve/linear_program.hpp>
#include <hullfit/solve/strips.hpp>

#include "shortlist.hpp"

namespace hullfit::solve {

/// Ties a small program to the many strips from which its rows are drawn.
struct RowSource {
  const Strips& strips;
  /// Where a point of the program tests the strips.
  std::function<Probe(VectorView point)> probe_at;
  /// Adds to the program the side x·θ ≤ y + … of a strip if `upper`, or else the other side.
  /// False if it was there already.
  std::function<bool(std::size_t row, bool upper)> add;
  /// The frame of θ, which lets long records be shortlisted. Give it only if the probes' levels
  /// never fall as rows are added.
  const Frame* frame = nullptr;
  /// One that is at hand for these strips, to be tried first.
  const Shortlist* shortlist = nullptr;
};

/// Brings `solutions` to the optima over all strips: solves on the program's rows, scans for rows
/// that the solutions break, adds the worst, and repeats. `solve(i)` updates `solutions[i]`, on any
/// thread. Stops at an infeasible solution, and returns it.
const LpSolution* generate_rows(const std::vector<LpSolution>& solutions,
                                const std::function<void(std::size_t)>& solve,
                                const RowSource& source, const Context& context);

}  // namespace hullfit::solve
