#pragma once

#include "forms.hpp"
#include "kernel.hpp"
#include "linear_system.hpp"

namespace hullfit::analysis {

/// A finite filter G that nearly undoes the feedback at a cell's centre, and what it leaves.
///
/// Write the system as A(θ)·y = f. For any G, a solution of A(θ)·e = r obeys e = E·e + G·r with
/// E = I − G·A(θ). Here G is the impulse response of 1/A at the centre, as computed and cut off,
/// so E is small over a small cell, has no tail, and needs no model to be stable.
class InverseFilter {
 public:
  /// `forms` are those of the system's feedback. No run is longer than `longest_run`.
  InverseFilter(const LinearSystem& system, const std::vector<Form>& forms,
                std::size_t parameter_count, std::size_t longest_run);

  /// Directions in the parameters whose effects on E are orthogonal.
  Matrix directions() const;

  /// Matrices of kernels, row after row.
  struct Kernels {
    /// |G|
    std::vector<Kernel> of_residual;
    /// Holds both |E| and |G·(A(θ) − A(centre))| over the cell.
    std::vector<Kernel> of_deviation;
  };
  Kernels bound(Probe& probe);

  /// After `bound`: the direction that adds most to E when the outputs deviate by about these
  /// sizes. Empty if none adds enough to matter.
  Vector loosest_direction(const Vector& deviations) const;

 private:
  /// A term of G·(A(θ) − A(centre)): a sequence times a linear function of the coefficients.
  struct Mode {
    std::size_t from = 0;
    /// By lag, and within that by output.
    Vector shape;
    Combination amount;
    /// What `amount` may be off by, from the rounding of the shapes.
    double slack = 0;
    double width = 0;
  };

  double& entry(std::size_t lag, std::size_t row, std::size_t column);
  void find_response(std::size_t longest_run);
  /// What G makes of one feedback term, laid out like a mode's shape.
  Vector shape_of(const LinearSystem::Feedback& term);
  void find_modes(std::size_t parameter_count);
  /// |I − G·A(centre)| in one column, with its rounding and that of the modes.
  Vector defect(std::size_t from);

  const LinearSystem& system_;
  const std::vector<Form>& forms_;
  std::size_t m_;
  /// G has this many lags, and E `span_`.
  std::size_t length_ = 0;
  std::size_t span_ = 0;
  Vector response_;
  std::vector<Mode> modes_;
};

}  // namespace hullfit::analysis
