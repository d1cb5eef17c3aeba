#pragma once

#include <hullfit/solve/least_squares_fit.hpp>

namespace hullfit::solve {

/// The sum of a problem's squared errors, each divided by its bound, as a function of θ. It takes
/// n² numbers however many the rows, and those of a record's parts add up to that of the whole.
struct SumOfSquares {
  /// The columns of R, where the weighted [X y] = QR. Empty for no rows.
  Matrix factor;
  /// How far rounding may have moved each regressor's column, in the 2-norm.
  Vector rounding;
  std::size_t row_count = 0;

  static SumOfSquares of(const Problem& problem, const Context& context = {});
  void add(const SumOfSquares& other);
  /// As `fit_least_squares` on all the rows, of which there must be one.
  LeastSquaresFit minimize() const;
};

}  // namespace hullfit::solve
