#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/band.hpp>

#include "glpk_problem.hpp"

namespace hullfit::solve {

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

  const GlpkProblem owner = make_glpk_maximization(frame.rank, strips.size());
  glp_prob* problem = owner.get();
  Vector x(frame.origin.size());
  for (std::size_t i = 0; i < strips.size(); ++i) {
    const int column = static_cast<int>(i + 1);
    for (std::size_t j = 0; j < x.size(); ++j) x[j] = strips.regressors[j][i];
    const Vector whitened = scaled(frame.to_frame(x), root);
    set_glpk_entries(glp_set_mat_col, problem, column, VectorView(whitened).first(frame.rank));
    glp_set_col_bnds(problem, column, GLP_DB, -1, 1);
    glp_set_obj_coef(problem, column, residuals[i] / unit);
    glp_set_col_stat(problem, column, residuals[i] > 0 ? GLP_NU : GLP_NL);
  }
  for (std::size_t k = 0; k < frame.rank; ++k) {
    glp_set_row_bnds(problem, static_cast<int>(k + 1), GLP_FX, 0, 0);
  }
  // Short runs leave room to check for cancellation; each resumes where the last stopped.
  glp_smcp settings = glpk_settings(GLP_DUALP, 200);
  settings.r_test = GLP_RT_FLIP;
  settings.tol_bnd = 1e-8;
  for (int run = 0; run < 1000 && glp_simplex(problem, &settings) == GLP_EITLIM; ++run) {
    context.check_cancelled();
  }
  if (glp_get_status(problem) != GLP_OPT)
    throw std::runtime_error("the least-absolute fit did not converge");
  Vector step(x.size());
  for (std::size_t k = 0; k < frame.rank; ++k) {
    step[k] = glp_get_row_dual(problem, static_cast<int>(k + 1)) * unit * root;
  }
  return frame.to_parameters(step);
}

}  // namespace hullfit::solve
