#pragma once

// Simulated problems, as pipelines. Unless they are hard, their numbers are short binary fractions,
// so that the truth can lie exactly on the feasible set's edge.

#include <hullfit/sdk/estimator.hpp>

namespace hullfit::contract {

enum class Trait {
  regular,
  /// The errors are on their bounds, which often leaves a flat set or a point.
  touching,
  /// The last regressor repeats the first, or is zero.
  dependent,
  /// Two rows contradict each other.
  empty,
  // The hard ones, whose numbers use every bit:
  /// The first parameter's unit is `severity`, and the second's its inverse.
  odd_units,
  /// The first parameter is `severity` times the others.
  one_far,
  all_far,
  /// The regressors differ by 1/`severity`.
  collinear,
};

struct Layout {
  std::size_t parameters = 1;
  std::size_t samples = 1;
  Trait trait = Trait::regular;
  double severity = 1;
  /// Of the outputs and the parameters.
  double unit = 1;

  bool is_hard() const { return trait >= Trait::odd_units; }
};

struct Recipe {
  Meaning meaning = Meaning::constant;
  std::vector<Assumption> stated;
  /// A nonlinear or output-error model brings its own parameters.
  Layout layout;
  /// The seed. It also picks among the models, and among the forms of each assumption.
  std::size_t variant = 0;
};

struct Simulation {
  /// All but the estimator.
  Value pipeline;
  Vector truth;
  /// The pipeline's prior, with a wide interval for each parameter that it leaves unbounded.
  Value finite_prior;
};

Simulation simulate(const Recipe& recipe);

}  // namespace hullfit::contract
