#pragma once

// A model with one column left open, as functions of that column's value x.

#include <hullfit/model/model.hpp>

namespace hullfit::analysis {

/// An expression whose `parameter` leaf 0 is x. Its other `parameter` leaves are the errors of
/// readings, as shares of their accuracies, from −1 to 1. A `column` leaf is a known part. A
/// nonlinear model has its parameters between x and those errors.
struct Curve {
  model::Expression expression;
  bool reads_x = false;
  bool is_uncertain = false;
};

struct OpenTerm {
  std::size_t parameter = 0;
  Curve regressor;
  /// From noise.regressors.
  std::optional<Curve> bound;
};

/// low ≤ net − Σ regressor·parameter ≤ high. A nonlinear one has no terms: its net is the error.
struct OpenEquation {
  std::vector<OpenTerm> terms;
  Curve net;
  Curve low;
  Curve high;
};

struct OpenModel {
  std::vector<OpenEquation> equations;
  /// Of the `parameter` leaves.
  std::size_t variable_count = 1;
  bool is_nonlinear = false;
  /// Its regressors are the known parts: the largest parts of the formulas that the other columns
  /// settle. So its samples bring them, with their lags, their rounding and their bad cells.
  model::Model known;
};

/// The model must read the column at one lag only.
OpenModel leave_open(const model::Model& model, std::size_t column);

/// a + factor·b
Curve combined(const Curve& a, double factor, const Curve& b);

}  // namespace hullfit::analysis
