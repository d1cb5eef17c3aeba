#pragma once

// A model that is not linear in its parameters, near one point. Nothing here is proved.

#include <hullfit/search/task.hpp>
#include <hullfit/solve/least_squares_fit.hpp>

namespace hullfit::analysis {

/// Whether a problem's errors are y − X·θ, unlike a nonlinear or an output-error model's.
inline bool has_linear_errors(const Problem& problem) {
  return !problem.nonlinear() && !problem.output_error();
}

/// Whether linear programs alone cannot answer it.
inline bool needs_search(const Problem& problem) {
  return !has_linear_errors(problem) ||
         !std::ranges::all_of(problem.constraints(), &Constraint::is_linear);
}

/// The same problem with its readings and regressors taken as exact.
Problem with_exact_inputs(Problem problem);

class Linearization {
 public:
  /// The problem must be one that `search::task_of` takes.
  Linearization(const Problem& problem, const Context& context);

  /// The linear problem of a step from the point, with each row divided by its bound. Nothing if
  /// a row has no value or no slope there.
  std::optional<Problem> at(VectorView point) const;
  /// The samples that the point fails to explain, by more than rounding.
  search::SampleList missed_samples(VectorView point) const;

 private:
  search::Residuals residuals_at(VectorView point) const;

  Problem problem_;
  search::Task task_;
};

/// The least squares that Gauss and Newton's method reaches from a start, with the standard errors
/// of the linear problem there. Like that of a linear model, it ignores priors, constraints,
/// outliers and errors in the inputs. Nothing if it does not settle. Its frame is left empty.
std::optional<solve::LeastSquaresFit> least_squares_near(const Problem& problem, Vector start,
                                                         const Context& context);

}  // namespace hullfit::analysis
