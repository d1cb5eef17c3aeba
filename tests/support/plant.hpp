#pragma once

// Seeded simulated records of an output-error model.

#include "simulation.hpp"

namespace hullfit::testing {

/// w(k) + f₁w(k−1) + … = b₁u(k−1) + b₂u(k−2) + … + intercept, for each input u.
struct Plant {
  Vector f;
  /// By input.
  Matrix b;
  std::optional<double> intercept;
  /// The first input has −feedback·w(k) added, which can hold an unstable plant.
  double feedback = 0;

  Vector parameters() const;
};

struct RecordPlan {
  /// How many samples each run has. None starts from rest.
  std::vector<std::size_t> runs;
  double bound = 0.1;
  /// Each reading's own bound is up to this share larger.
  double bound_spread = 0;
  /// This share of the errors lies within a billionth of its bound.
  double extreme_share = 0;
};

/// The inputs jump between random levels, and the errors are uniform and fill their bounds.
Simulation simulate_plant(Random& random, const Plant& plant, const RecordPlan& plan);

}  // namespace hullfit::testing
