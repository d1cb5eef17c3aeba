#pragma once

// Nonlinear fits to measure `paving` on.

#include "bench.hpp"

namespace hullfit::bench {

/// y = `right`, of the parameters b1, b2, … and the other columns.
struct Curve {
  std::string name;
  std::string right;
  NamedColumns columns;
  Vector y;
  Vector bounds;
  Box prior;
  /// Must be feasible, if it is known.
  Vector reference;
  /// What IBEX 2.9.1 took for the 2n ends; 0 if not known.
  double ibex_seconds = 0;
};

/// NIST's reference fits, from the folder that HULLFIT_NIST names; none without it. The prior is a
/// tenth to ten times each certified value, and the bound 1.5 times the largest residual there.
std::vector<Curve> nist_curves();
Curve jaulin_walter();
/// Simulated, with the truth well off the middle of the prior.
std::vector<Curve> other_curves();
Curve dead_time(std::size_t rows);

Function function_of(const Curve& curve);

/// The hull that plain SIVIA has reached once it is within `goal` or out of time: it bisects the
/// relatively widest side, breadth first, and judges each box by interval arithmetic.
Box sivia(const Curve& curve, const Box& goal, double most_seconds);

}  // namespace hullfit::bench
