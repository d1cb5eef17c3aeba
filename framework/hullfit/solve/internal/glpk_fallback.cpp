// GLPK has no Farkas proof to give, so a last variable measures the worst violation: it is first
// minimised, which yields that proof, and then fixed.
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/linear_program.hpp>
#include <stdexcept>

#include "glpk_problem.hpp"

namespace hullfit::solve {
namespace {

/// GLPK has no limit of its own, and can cycle.
constexpr int iteration_limit = 100'000;
/// GLPK's default, for a second try when it cannot reach `glpk_tolerance`.
constexpr double coarse_tolerance = 1e-7;

/// GLP_OPT, or GLP_UNBND if that is allowed. Throws otherwise.
int solve_status(GlpkProblem& problem, bool may_be_unbounded) {
  glp_smcp settings = glpk_settings(GLP_PRIMAL, iteration_limit);
  bool finished = problem.call(glp_simplex, &settings) == 0;
  if (!finished) {
    problem.call(glp_std_basis);
    settings.tol_bnd = settings.tol_dj = coarse_tolerance;
    finished = problem.call(glp_simplex, &settings) == 0;
  }
  const int status = finished ? problem.call(glp_get_status) : GLP_UNDEF;
  if (status == GLP_OPT || (status == GLP_UNBND && may_be_unbounded)) return status;
  throw std::runtime_error("neither LP solver converged; the problem is too ill-conditioned");
}

/// GLPK's point and multipliers, for rows that were divided by `lengths` and variables that were
/// divided by `unit`. The objective was divided by `scale`.
LpSolution read_solution(GlpkProblem& problem, LpStatus status, VectorView lengths, double unit,
                         double scale) {
  LpSolution solution{.status = status, .value = infinity};
  if (status == LpStatus::infeasible) solution.value = -infinity;
  if (status == LpStatus::optimal) solution.value = problem.call(glp_get_obj_val) * scale * unit;
  const int violation = problem.call(glp_get_num_cols);
  for (int j = 1; j < violation; ++j) {
    solution.point.push_back(problem.call(glp_get_col_prim, j) * unit);
  }
  for (std::size_t i = 0; i < lengths.size(); ++i) {
    const double multiplier = problem.call(glp_get_row_dual, static_cast<int>(i + 1));
    if (multiplier <= 0) continue;
    solution.rows.push_back(i);
    solution.multipliers.push_back(multiplier * scale / lengths[i]);
  }
  return solution;
}

/// For a problem that has its rows.
LpSolution solve_in_two_phases(GlpkProblem& problem, VectorView objective, VectorView lengths,
                               double unit) {
  const int violation = problem.call(glp_get_num_cols);
  for (int j = 1; j < violation; ++j) problem.call(glp_set_col_bnds, j, GLP_FR, 0, 0);
  problem.call(glp_set_col_bnds, violation, GLP_LO, 0, 0);
  problem.call(glp_set_obj_coef, violation, -1);
  solve_status(problem, false);
  const double least = problem.call(glp_get_col_prim, violation);
  if (least > glpk_tolerance) return read_solution(problem, LpStatus::infeasible, lengths, unit, 1);

  const double length = norm(objective) > 0 ? norm(objective) : 1;
  problem.call(glp_set_col_bnds, violation, GLP_FX, least, least);
  problem.call(glp_set_obj_coef, violation, 0);
  for (std::size_t j = 0; j + 1 < static_cast<std::size_t>(violation); ++j) {
    problem.call(glp_set_obj_coef, static_cast<int>(j + 1), objective[j] / length);
  }
  return solve_status(problem, true) == GLP_UNBND
             ? read_solution(problem, LpStatus::unbounded, lengths, unit, 0)
             : read_solution(problem, LpStatus::optimal, lengths, unit, length);
}

}  // namespace

LpSolution LinearProgram::maximize_by_glpk(VectorView objective) const {
  const double unit = usual_offset();
  LpSolution solution;
  GlpkProblem::with(row_count(), variable_count_ + 1, [&](GlpkProblem& problem) {
    for (std::size_t i = 0; i < row_count(); ++i) {
      const Halfspace each = row(i);
      Vector entries = scaled(each.normal, 1 / lengths_[i]);
      entries.push_back(-1);
      problem.set_entries(glp_set_mat_row, static_cast<int>(i + 1), entries);
      problem.call(glp_set_row_bnds, static_cast<int>(i + 1), is_on(i) ? GLP_UP : GLP_FR, 0,
                   each.offset / lengths_[i] / unit);
    }
    solution = solve_in_two_phases(problem, objective, lengths_, unit);
  });
  return solution;
}

}  // namespace hullfit::solve
