#pragma once

// The transfer function G to a system's first output, from the one input that drives it.

#include <complex>

#include "forms.hpp"
#include "linear_system.hpp"

namespace hullfit::analysis {

using Complex = std::complex<double>;

/// G at a frequency for one model, in ordinary arithmetic. Not finite at a pole.
class PointTransfer {
 public:
  PointTransfer(const LinearSystem& system, VectorView point);
  Complex at(double frequency) const;

 private:
  const LinearSystem& system_;
  Vector feedback_;
  Vector drives_;
};

/// Over a cell, G lies within `radius` of center + (real + i·imaginary)·(θ − centre).
struct TransferEnclosure {
  Complex center;
  Vector real;
  Vector imaginary;
  double radius = infinity;
  /// The direction whose width adds most to the radius, which may be empty, and about what share of
  /// the deviation that is.
  Vector loosest;
  double looseness = 0;
};

/// G over a cell. With A(θ)·x = b(θ), and x̂ and R near the solution and the inverse at the centre,
/// the deviation d = x − x̂ obeys d = L + E·d, where L = R·(b − A·x̂) and E = I − R·A are linear in
/// the coefficients.
class CellTransfer {
 public:
  CellTransfer(const LinearSystem& system, Probe& probe);
  TransferEnclosure at(double frequency);

 private:
  const LinearSystem& system_;
  Probe& probe_;
  std::vector<Form> feedback_;
  std::vector<Form> drives_;
};

/// Centres a cell on its feedback, or on `curved_axes` if there are any.
void center_on_feedback(const LinearSystem& system, const Matrix& curved_axes, Probe& probe);

}  // namespace hullfit::analysis
