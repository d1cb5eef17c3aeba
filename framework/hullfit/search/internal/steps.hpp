#pragma once

// Steps from a trial, on its linearised conditions. Each is in units of the trial's scale, stays
// within the limits, and is empty if none was found.

#include <hullfit/search/search.hpp>
#include <hullfit/solve/linear_program.hpp>

#include "trial.hpp"

namespace hullfit::search {

class Steps {
 public:
  /// The limits must outlive it.
  explicit Steps(const Box& limits) : limits_(limits) {}

  /// Levenberg and Marquardt's, for the sum of squares.
  Vector damped(const Trial& trial, double damping);
  /// To the least sum of squares that keeps every condition, with `margin` to spare.
  Vector constrained(const Trial& trial, double margin);

  struct Descent {
    Vector step;
    /// What `Trial::merit` would be if the conditions were linear.
    double merit = infinity;
  };
  /// To the least merit within `radius`, but to no level below `floor`.
  Descent downhill(const Trial& trial, double radius, double floor,
                   std::optional<std::size_t> fixed);
  /// As far towards an end as the conditions allow within `radius`.
  Vector towards(const Trial& trial, End end, double radius);

  std::size_t work() const { return work_; }

 private:
  /// With rows for the sides of the trust region, which is [−1, 1] in the program's own unit.
  solve::LinearProgram program_within(const Trial& trial, double radius,
                                      std::size_t extra_variables,
                                      std::optional<std::size_t> fixed = {}) const;
  solve::LpSolution solve(const solve::LinearProgram& program, const Vector& objective);

  const Box& limits_;
  std::size_t work_ = 0;
};

}  // namespace hullfit::search
