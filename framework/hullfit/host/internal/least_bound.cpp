#include "least_bound.hpp"

#include <hullfit/solve/consistency.hpp>

namespace hullfit::host {
namespace {

Column plus(const Column& column, double amount) {
  if (column.is_constant()) return Column::constant(column[0] + amount, column.size());
  Vector sums(column.size());
  for (std::size_t row = 0; row < sums.size(); ++row) sums[row] = column[row] + amount;
  return sums;
}

}  // namespace

double least_bound(const Problem& problem, const Context& context) {
  context.progress("finding the least bound", 0);
  const Column& stated = *problem.noise_bound();
  Problem plain = problem;
  plain.set_noise_bound(1.0).set_regressor_bounds({}).set_outlier_count(0);
  const double minimax = solve::minimax_fit(plain, context).scale;
  const bool is_plain =
      stated.is_constant() && problem.regressor_bounds().empty() && problem.outlier_count() == 0;
  if (is_plain || minimax == 0 || minimax == infinity) return std::max(minimax - stated[0], 0.0);
  return solve::least_consistent(
      [&](double amount) { return Problem(problem).set_noise_bound(plus(stated, amount)); },
      minimax, context);
}

}  // namespace hullfit::host
