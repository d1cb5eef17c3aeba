#include <hullfit/sets/saved.hpp>
#include <hullfit/sets/saved_rows.hpp>
#include <stdexcept>

namespace hullfit::sets {
namespace {

Value save_rounding(const Problem& problem) {
  Matrix pairs;
  for (const Rounding each : problem.regressor_rounding())
    pairs.push_back({each.relative, each.absolute});
  pairs.push_back({problem.output_rounding().relative, problem.output_rounding().absolute});
  return pairs;
}

void load_rounding(const Value& saved, Problem& problem) {
  const Matrix pairs = saved.matrix();
  require_rows(pairs, 2, "each rounding");
  if (pairs.empty()) throw std::invalid_argument("the rounding is missing");
  std::vector<Rounding> all;
  for (const Vector& pair : pairs) all.push_back({pair[0], pair[1]});
  problem.set_rounding({all.begin(), all.end() - 1}, all.back());
}

}  // namespace

Value save_column(const Column& column) {
  Value::List numbers;
  numbers.reserve(column.size());
  for (std::size_t row = 0; row < column.size(); ++row) numbers.emplace_back(column[row]);
  return numbers;
}

Value save_columns(const std::vector<Column>& columns) {
  Value::List lists;
  for (const Column& column : columns) lists.push_back(save_column(column));
  return lists;
}

std::vector<Column> load_columns(const Value& saved) {
  const Matrix lists = saved.matrix();
  return {lists.begin(), lists.end()};
}

Value with_rows(Value saved, const Problem& problem) {
  const Column bound = problem.noise_bound().value_or(Column::constant(0, problem.row_count()));
  saved.set("output_count", problem.output_count());
  if (!problem.nonlinear()) saved.set("regressors", save_columns(problem.regressors()));
  saved.set("outputs", save_column(problem.outputs()))
      .set("noise_bound", save_column(bound))
      .set("regressor_bounds", save_columns(problem.regressor_bounds()))
      .set("outliers", problem.outlier_count())
      .set("rounding", save_rounding(problem));
  return saved;
}

Problem load_rows(const Value& saved, std::size_t parameter_count,
                  std::optional<NonlinearModel> model) {
  std::vector<std::string> names(parameter_count);
  const Column outputs = saved.at("outputs").vector();
  Problem problem = model ? Problem::of_nonlinear(std::move(names), std::move(*model), outputs)
                          : Problem(std::move(names), load_columns(saved.at("regressors")), outputs,
                                    saved.at("output_count").count());
  if (!problem.nonlinear())
    problem.set_regressor_bounds(load_columns(saved.at("regressor_bounds")));
  problem.set_noise_bound(saved.at("noise_bound").vector())
      .set_outlier_count(saved.at("outliers").count());
  load_rounding(saved.at("rounding"), problem);
  return problem;
}

}  // namespace hullfit::sets
