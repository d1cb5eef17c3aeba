#pragma once

#include "closing_in.hpp"
#include "forms.hpp"
#include "linear_system.hpp"

namespace hullfit::analysis {

/// What a linear system is run on.
struct Excitation {
  std::vector<Course::Stretch> stretches;
  /// Fills in the signal of each of the system's drives at a step.
  std::function<void(std::size_t step, std::vector<expression::Ball>& signals)> read;
  /// For each stretch, the outputs before it: by lag from 1, and within that by output. Empty if
  /// they are all zero.
  std::vector<std::vector<expression::Ball>> starts;
  /// Whether those may be off by more than rounding.
  bool has_uncertain_starts = false;

  std::size_t size() const { return stretches.back().first + stretches.back().count; }
};

/// The outputs at each step, output after output.
///
/// Over a cell, y = ŷ + λ + e. Here ŷ is the run at the centre, and λ its change to first order in
/// the parameters and the starts, which the cell's support bounds. The rest obeys
/// A(θ)·e = −ΔA·λ + ρ, where ρ takes up rounding and the coefficients' remainders. With an
/// `InverseFilter`, |e| ≤ |E|∗(|e| + |λ|) + |G|∗|ρ|, which gives its bound step by step.
class Trajectories final : public Quantities {
 public:
  /// The arguments must outlive it.
  Trajectories(const LinearSystem& system, const Excitation& excitation, const Box& bounds);

  std::size_t size() const override { return system_.size() * excitation_.size(); }
  Box at(VectorView point) const override;
  double work_at_point() const override;
  Vector narrow(Probe& probe, Box& bounds, Findings& findings) const override;

 private:
  const LinearSystem& system_;
  const Excitation& excitation_;
  Matrix curved_axes_;
  std::size_t longest_run_ = 0;
};

}  // namespace hullfit::analysis
