#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/band.hpp>
#include <stdexcept>

#include "glpk_problem.hpp"

namespace hullfit::solve {
namespace {

/// Each row sums over the whole record, so its rounding can exceed `glpk_tolerance`.
constexpr double row_tolerance = 1e-8;
constexpr int pivots_per_run = 200;
constexpr int most_runs = 1000;

/// Short runs leave room to check for cancellation; each resumes where the last stopped.
void solve_in_short_runs(GlpkProblem& problem, const Context& context) {
  glp_smcp settings = glpk_settings(GLP_DUALP, pivots_per_run);
  settings.r_test = GLP_RT_FLIP;
  settings.tol_bnd = row_tolerance;
  for (int run = 0; run < most_runs && problem.call(glp_simplex, &settings) == GLP_EITLIM; ++run) {
    context.check_cancelled();
  }
  if (problem.call(glp_get_status) != GLP_OPT)
    throw std::runtime_error("the least-absolute fit did not converge");
}

}  // namespace

// The dual has only n rows: maximise r·w with Bᵀw = 0 and |w| ≤ 1, for the whitened regressors B
// and the least-squares residuals r. Its multipliers are the step from the least-squares fit.
Vector least_absolute_fit(const Strips& strips, const std::vector<Rounding>& rounding,
                          const Context& context) {
  const Frame frame = least_squares(strips, Column::constant(1, strips.size()), rounding, context);
  Vector residuals(strips.size());
  for (std::size_t i = 0; i < residuals.size(); ++i)
    residuals[i] = strips.residual(i, frame.origin);
  const double root = std::sqrt(strips.size());
  const double unit = norm(residuals) / root;
  if (frame.rank == 0 || unit == 0) return frame.origin;

  Vector step(frame.origin.size());
  GlpkProblem::with(frame.rank, strips.size(), [&](GlpkProblem& problem) {
    Vector x(step.size());
    for (std::size_t i = 0; i < strips.size(); ++i) {
      const int column = static_cast<int>(i + 1);
      for (std::size_t j = 0; j < x.size(); ++j) x[j] = strips.regressors[j][i];
      const Vector whitened = scaled(frame.to_frame(x), root);
      problem.set_entries(glp_set_mat_col, column, VectorView(whitened).first(frame.rank));
      problem.call(glp_set_col_bnds, column, GLP_DB, -1, 1);
      problem.call(glp_set_obj_coef, column, residuals[i] / unit);
      problem.call(glp_set_col_stat, column, residuals[i] > 0 ? GLP_NU : GLP_NL);
    }
    for (std::size_t k = 0; k < frame.rank; ++k) {
      problem.call(glp_set_row_bnds, static_cast<int>(k + 1), GLP_FX, 0, 0);
    }
    solve_in_short_runs(problem, context);
    for (std::size_t k = 0; k < frame.rank; ++k) {
      step[k] = problem.call(glp_get_row_dual, static_cast<int>(k + 1)) * unit * root;
    }
  });
  return frame.to_parameters(step);
}

}  // namespace hullfit::solve
