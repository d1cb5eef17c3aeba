#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/strips.hpp>

namespace hullfit::solve {
namespace {

Column gather(const Column& column, const std::vector<std::size_t>& rows) {
  if (column.is_constant()) return Column::constant(column[0], rows.size());
  Vector values(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) values[i] = column[rows[i]];
  return values;
}

}  // namespace

Strips Strips::of(const Problem& problem) {
  return {problem.regressors(), problem.outputs(),
          problem.noise_bound().value_or(Column::constant(0, problem.row_count()))};
}

double Strips::residual(std::size_t row, VectorView parameters) const {
  Wide sum = outputs[row];
  for (std::size_t j = 0; j < regressors.size(); ++j) {
    sum -= static_cast<Wide>(regressors[j][row]) * parameters[j];
  }
  return static_cast<double>(sum);
}

double Strips::allowance(std::size_t row, VectorView levels) const {
  double sum = bound[row];
  for (std::size_t j = 0; j < spreads.size(); ++j) sum += std::abs(spreads[j][row]) * levels[j];
  return sum;
}

Strips Strips::select(const std::vector<std::size_t>& rows) const {
  Strips part{{}, gather(outputs, rows), gather(bound, rows)};
  for (const Column& column : regressors) part.regressors.push_back(gather(column, rows));
  for (const Column& column : spreads) part.spreads.push_back(gather(column, rows));
  return part;
}

std::vector<std::size_t> spread_sample(std::size_t total, std::size_t count) {
  std::vector<std::size_t> rows;
  // Short runs share a cache line; a scrambled start in each stretch avoids any period in the data.
  const std::size_t run = count < 2048 ? 1 : 4;
  const std::size_t runs = std::max<std::size_t>(count / run, 1);
  if (total < 2 * runs * run) {
    rows.resize(total);
    std::iota(rows.begin(), rows.end(), 0);
    return rows;
  }
  std::uint64_t state = 0;
  for (std::size_t i = 0; i < runs; ++i) {
    state = state * 6364136223846793005U + 1442695040888963407U;
    const std::size_t first = i * total / runs + (state >> 33) % (total / runs - run + 1);
    for (std::size_t row = first; row < first + run; ++row) rows.push_back(row);
  }
  return rows;
}

}  // namespace hullfit::solve
