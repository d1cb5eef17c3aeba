#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/sum_of_squares.hpp>

#include "internal/least_squares.hpp"

namespace hullfit::solve {
namespace {

/// Rows with the same sum of squares as those that gave the columns.
Problem problem_of(const Matrix& columns) {
  Problem problem(std::vector<std::string>(columns.size() - 1),
                  {columns.begin(), columns.end() - 1}, columns.back());
  problem.set_noise_bound(1.0);
  return problem;
}

}  // namespace

SumOfSquares SumOfSquares::of(const Problem& problem, const Context& context) {
  const StandardArithmetic standard;
  const Strips strips = Strips::of(problem);
  const Column weights = reciprocal_bounds(strips, 1);
  const double weight_norm = weights.is_constant() ? weights[0] * std::sqrt(weights.size())
                                                   : norm({weights.data(), weights.size()});
  SumOfSquares sum{triangular_columns(strips, weights, context), {}, strips.size()};
  for (const Rounding each : problem.regressor_rounding()) {
    sum.rounding.push_back((each.relative + unit_roundoff) * norm(sum.factor[sum.rounding.size()]) +
                           each.absolute * weight_norm);
  }
  return sum;
}

void SumOfSquares::add(const SumOfSquares& other) {
  if (other.row_count == 0) return;
  if (row_count == 0) {
    *this = other;
    return;
  }
  for (std::size_t j = 0; j < factor.size(); ++j)
    factor[j].insert(factor[j].end(), other.factor[j].begin(), other.factor[j].end());
  const StandardArithmetic standard;
  const Strips stacked = Strips::of(problem_of(factor));
  factor = triangular_columns(stacked, stacked.bound, {});
  // Without this, dependent regressors would come to look independent.
  for (std::size_t j = 0; j < rounding.size(); ++j)
    rounding[j] = std::hypot(rounding[j], other.rounding[j], unit_roundoff * norm(factor[j]));
  row_count += other.row_count;
}

LeastSquaresFit SumOfSquares::minimize() const {
  std::vector<Rounding> each_row;
  each_row.reserve(rounding.size());
  for (const double total : rounding) each_row.push_back({0, total / std::sqrt(factor.size())});
  LeastSquaresFit fit = fit_least_squares(problem_of(factor).set_rounding(each_row, {}));
  // That fit shared the squares among the factor's spare rows, not the record's.
  const std::size_t rank = fit.frame.rank;
  const double correction = row_count > rank ? std::sqrt(static_cast<double>(factor.size() - rank) /
                                                         static_cast<double>(row_count - rank))
                                             : std::nan("");
  for (double& error : fit.standard_errors) error = error == infinity ? error : error * correction;
  return fit;
}

}  // namespace hullfit::solve
