#pragma once

#include <glpk.h>

#include <hullfit/sdk/geometry.hpp>
#include <memory>
#include <stdexcept>
#include <vector>

namespace hullfit::solve {

/// A GLPK problem belongs to the thread that made it.
using GlpkProblem = std::unique_ptr<glp_prob, void (*)(glp_prob*)>;

inline GlpkProblem make_glpk_maximization(std::size_t rows, std::size_t columns) {
  // GLPK aborts the process past its own limits, and when asked to add nothing.
  if (rows > 50'000'000 || columns > 50'000'000 || rows * columns > 400'000'000) {
    throw std::length_error("a linear program is too large for GLPK");
  }
  GlpkProblem problem(glp_create_prob(), [](glp_prob* finished) { glp_delete_prob(finished); });
  glp_term_out(GLP_OFF);
  glp_set_obj_dir(problem.get(), GLP_MAX);
  if (rows > 0) glp_add_rows(problem.get(), static_cast<int>(rows));
  if (columns > 0) glp_add_cols(problem.get(), static_cast<int>(columns));
  return problem;
}

/// Calls glp_set_mat_row or glp_set_mat_col, which count from 1, with a dense vector.
inline void set_glpk_entries(decltype(glp_set_mat_row) set, glp_prob* problem, int position,
                             VectorView entries) {
  std::vector<int> indices{0};
  Vector values{0};
  for (std::size_t j = 0; j < entries.size(); ++j) {
    if (entries[j] == 0) continue;
    indices.push_back(static_cast<int>(j + 1));
    values.push_back(entries[j]);
  }
  set(problem, position, static_cast<int>(values.size() - 1), indices.data(), values.data());
}

inline glp_smcp glpk_settings(int method, int iteration_limit) {
  glp_smcp settings;
  glp_init_smcp(&settings);
  settings.msg_lev = GLP_MSG_OFF;
  settings.meth = method;
  settings.it_lim = iteration_limit;
  settings.tol_bnd = settings.tol_dj = 1e-10;
  return settings;
}

}  // namespace hullfit::solve
