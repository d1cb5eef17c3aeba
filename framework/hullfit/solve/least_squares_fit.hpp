#pragma once

#include <hullfit/solve/frame.hpp>

namespace hullfit::solve {

/// Least squares as a statistician has it, with each row divided by its noise bound. It ignores
/// the prior, outliers and errors in the regressors, and proves nothing.
struct LeastSquaresFit {
  /// One of the minimisers, if there are several.
  Vector estimate;
  /// Infinite where the data do not fix a parameter, and NaN if no row is to spare.
  Vector standard_errors;
  /// Its origin is the estimate. The sum of squares exceeds its least by ‖z‖² over the first `rank`
  /// coordinates.
  Frame frame;
};

/// One pass over the rows, unless a sample of them leaves the rank in doubt.
LeastSquaresFit fit_least_squares(const Problem& problem, const Context& context = {});

}  // namespace hullfit::solve
