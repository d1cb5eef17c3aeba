#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/linear_program.hpp>

#include "glpk_problem.hpp"

namespace hullfit::solve {
namespace {

constexpr int iteration_limit = 100'000;

int solve_status(glp_prob* problem) {
  glp_smcp settings = glpk_settings(GLP_PRIMAL, iteration_limit);
  if (glp_simplex(problem, &settings) != 0) {
    glp_std_basis(problem);
    settings.tol_bnd = settings.tol_dj = 1e-7;
    if (glp_simplex(problem, &settings) != 0) return GLP_UNDEF;
  }
  return glp_get_status(problem);
}

}  // namespace

// GLPK has no Farkas proof to give, so a last variable measures the worst violation: it is first
// minimised, which yields that proof, and then fixed.
LpSolution LinearProgram::maximize_by_glpk(VectorView objective) const {
  const std::size_t n = variable_count_;
  const int violation = static_cast<int>(n + 1);
  const double unit = usual_offset();
  const GlpkProblem owner = make_glpk_maximization(row_count(), n + 1);
  glp_prob* problem = owner.get();
  for (std::size_t i = 0; i < row_count(); ++i) {
    const Halfspace each = row(i);
    Vector entries = scaled(each.normal, 1 / lengths_[i]);
    entries.push_back(-1);
    set_glpk_entries(glp_set_mat_row, problem, static_cast<int>(i + 1), entries);
    glp_set_row_bnds(problem, static_cast<int>(i + 1), is_on(i) ? GLP_UP : GLP_FR, 0,
                     each.offset / lengths_[i] / unit);
  }
  for (int j = 1; j < violation; ++j) glp_set_col_bnds(problem, j, GLP_FR, 0, 0);
  glp_set_col_bnds(problem, violation, GLP_LO, 0, 0);
  glp_set_obj_coef(problem, violation, -1);

  const auto read = [&](LpStatus status, double value, double scale) {
    LpSolution solution{.status = status, .value = value};
    for (int j = 1; j < violation; ++j) {
      solution.point.push_back(glp_get_col_prim(problem, j) * unit);
    }
    for (std::size_t i = 0; i < row_count(); ++i) {
      const double multiplier = glp_get_row_dual(problem, static_cast<int>(i + 1));
      if (multiplier <= 0) continue;
      solution.rows.push_back(i);
      solution.multipliers.push_back(multiplier * scale / lengths_[i]);
    }
    return solution;
  };

  int status = solve_status(problem);
  if (status == GLP_OPT) {
    const double least = glp_get_col_prim(problem, violation);
    if (least > 1e-10) return read(LpStatus::infeasible, -infinity, 1);
    const double length = norm(objective) > 0 ? norm(objective) : 1;
    glp_set_col_bnds(problem, violation, GLP_FX, least, least);
    glp_set_obj_coef(problem, violation, 0);
    for (std::size_t j = 0; j < n; ++j) {
      glp_set_obj_coef(problem, static_cast<int>(j + 1), objective[j] / length);
    }
    status = solve_status(problem);
    if (status == GLP_UNBND) return read(LpStatus::unbounded, infinity, 0);
    if (status == GLP_OPT) {
      return read(LpStatus::optimal, glp_get_obj_val(problem) * length * unit, length);
    }
  }
  throw std::runtime_error("neither LP solver converged; the problem is too ill-conditioned");
}

}  // namespace hullfit::solve
