#include <fmt/os.h>
#include <glpk.h>

#include <Eigen/QR>
#include <iterator>
#include <numeric>
#include <sstream>

#include "bench.hpp"

namespace hullfit::bench {
namespace {

Eigen::Map<const Eigen::VectorXd> view(const Column& column) {
  return {column.data(), static_cast<Eigen::Index>(column.size())};
}

}  // namespace

Vector householder_least_squares(const Problem& problem) {
  Eigen::MatrixXd regressors(problem.row_count(), problem.parameter_count());
  for (Eigen::Index j = 0; j < regressors.cols(); ++j)
    regressors.col(j) = view(problem.regressors()[static_cast<std::size_t>(j)]);
  const Eigen::VectorXd solution =
      Eigen::HouseholderQR<Eigen::Ref<Eigen::MatrixXd>>(regressors).solve(view(problem.outputs()));
  return {solution.begin(), solution.end()};
}

Box glpk_hull(const Problem& problem) {
  const int n = static_cast<int>(problem.parameter_count());
  const std::unique_ptr<glp_prob, decltype(&glp_delete_prob)> program(glp_create_prob(),
                                                                      glp_delete_prob);
  glp_prob* const lp = program.get();
  glp_add_cols(lp, n);
  glp_add_rows(lp, static_cast<int>(problem.row_count()));
  std::vector<int> indices(problem.parameter_count() + 1);
  std::iota(indices.begin(), indices.end(), 0);
  for (int j = 1; j <= n; ++j) glp_set_col_bnds(lp, j, GLP_FR, 0, 0);
  for (std::size_t row = 0; row < problem.row_count(); ++row) {
    Vector entries = problem.regressor_row(row);
    entries.insert(entries.begin(), 0);
    const double bound = (*problem.noise_bound())[row];
    glp_set_mat_row(lp, static_cast<int>(row + 1), n, indices.data(), entries.data());
    glp_set_row_bnds(lp, static_cast<int>(row + 1), GLP_DB, problem.outputs()[row] - bound,
                     problem.outputs()[row] + bound);
  }
  glp_smcp settings;
  glp_init_smcp(&settings);
  settings.msg_lev = GLP_MSG_OFF;
  // The quickest way found: the dual simplex to get feasible, then the primal from each basis.
  settings.meth = GLP_DUALP;
  const auto extreme = [&](int direction) {
    glp_set_obj_dir(lp, direction);
    require(glp_simplex(lp, &settings) == 0 && glp_get_status(lp) == GLP_OPT, "GLPK solves the LP");
    settings.meth = GLP_PRIMAL;
    return glp_get_obj_val(lp);
  };
  Box box;
  for (int j = 1; j <= n; ++j) {
    glp_set_obj_coef(lp, j, 1);
    box.push_back({extreme(GLP_MIN), extreme(GLP_MAX)});
    glp_set_obj_coef(lp, j, 0);
  }
  return box;
}

double sum_of(const Problem& problem) {
  std::vector<Column> columns = problem.regressors();
  columns.push_back(problem.outputs());
  Vector sums(2 * columns.size());
  const std::size_t half = problem.row_count() / 2;
  all_cores().parallel_for(sums.size(), [&](std::size_t i) {
    sums[i] = view(columns[i / 2].slice(i % 2 * half, half)).sum();
  });
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

void write_csv(const Problem& problem, const std::filesystem::path& path, int digits) {
  auto file = fmt::output_file(path.string());
  for (std::size_t j = 1; j <= problem.parameter_count(); ++j) file.print("x{},", j);
  file.print("y\n");
  for (std::size_t row = 0; row < problem.row_count(); ++row) {
    for (const Column& column : problem.regressors()) file.print("{:.{}g},", column[row], digits);
    file.print("{:.{}g}\n", problem.outputs()[row], digits);
  }
}

Vector run_python(const testing::Sandbox& sandbox, const std::string& arguments) {
  // Settings that pin OpenBLAS to an older processor would handicap the rival.
  const testing::Finished run = sandbox.run(
      "unset ${!OPENBLAS_*}; /usr/bin/python3 \"$SOURCE/tests/bench/baselines.py\" " + arguments);
  require(run.status == 0, "the Python baseline runs: " + run.err);
  std::istringstream words(run.out);
  return {std::istream_iterator<double>(words), {}};
}

double highs_seconds(const testing::Sandbox& sandbox, double bound, const Box& ours) {
  const std::size_t middle = ours.size() / 2;
  const Vector printed = run_python(sandbox, fmt::format("highs data.csv {} 0 {}", bound, middle));
  require(printed.size() == 5, "HiGHS gives two intervals and its time");
  require_same({ours[0], ours[middle]}, {{printed[0], printed[1]}, {printed[2], printed[3]}}, 1e-7);
  return printed.back() * static_cast<double>(ours.size()) / 2;
}

}  // namespace hullfit::bench
