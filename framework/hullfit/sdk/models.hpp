#pragma once

// What a `Problem` can state beyond y = X·θ + e.

#include <hullfit/sdk/column.hpp>
#include <hullfit/sdk/function.hpp>
#include <string>
#include <vector>

namespace hullfit {

/// A number that a nonlinear model reads at each sample.
struct ModelInput {
  Column values;
  /// How far each value may lie from the reading as it was typed.
  Column rounding;
  /// How far the true quantity may lie from that reading, independently at each sample.
  Column accuracy;
};

/// yᵢ(k) = fᵢ(θ, x(k)) + eᵢ(k). A θ at which f has no value does not explain the sample.
struct NonlinearModel {
  /// fᵢ for each output.
  std::vector<Function> outputs;
  /// x. Each column has one entry for each sample, not for each row.
  std::vector<ModelInput> inputs;
};

/// g(θ) ≤ 0, or g(θ) = 0. A θ at which g has no value breaks it.
struct Constraint {
  /// g, which reads no inputs.
  Function function;
  bool is_equality = false;
  /// If g is coefficients·θ + offset, these hold the numbers as typed. Otherwise it is empty.
  Box coefficients;
  Interval offset{0, 0};
  /// As the user wrote it.
  std::string text;

  bool is_linear() const { return !coefficients.empty(); }
};

/// y = w + e, where the noise-free output w obeys w(k) + f₁w(k−1) + … = (the other regressors)·θ.
///
/// The first parameters are f₁…, and their regressors are the readings −y(k−1), …, which stand
/// where −w does. Samples with consecutive `data_row`s form one run; before each run, w is known
/// only through those readings.
struct OutputError {
  /// For each of those regressors, the bound on its reading's error.
  std::vector<Column> past_bounds;

  std::size_t order() const { return past_bounds.size(); }
};

}  // namespace hullfit
