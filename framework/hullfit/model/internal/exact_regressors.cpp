#include "exact_regressors.hpp"

#include <hullfit/expression/null_space.hpp>

namespace hullfit::model {
namespace {

/// Most readings are whole numbers of billionths. Below 10¹⁵ of those, no two share a double.
constexpr double common_scale = 1e9;
constexpr double most_scaled = 1e15;

bool lists_all_in_order(const Problem& problem, std::size_t sample_count) {
  if (problem.sample_count() != sample_count) return false;
  for (std::size_t sample = 1; sample < sample_count; ++sample) {
    if (problem.data_row(sample) <= problem.data_row(sample - 1)) return false;
  }
  return true;
}

}  // namespace

ExactRegressors::ExactRegressors(const Model& model, Rows rows, std::size_t sample_count)
    : equations_(model.equations), rows_(std::move(rows)), sample_count_(sample_count) {}

expression::Exact ExactRegressors::at(const Problem& problem, std::size_t row,
                                      std::size_t parameter) const {
  const std::map<std::size_t, Term>& terms = equations_[row % equations_.size()].terms;
  const auto term = terms.find(parameter);
  if (term == terms.end()) return expression::Exact();
  const std::size_t position = problem.data_row(row / equations_.size()) - rows_.first_row - 1;
  return evaluate_exactly(term->second.regressor.expression, rows_, position);
}

bool ExactRegressors::is_short_decimal(std::size_t parameter) const {
  return std::all_of(equations_.begin(), equations_.end(), [&](const Equation& equation) {
    const auto term = equation.terms.find(parameter);
    if (term == equation.terms.end()) return true;
    const Node* node = term->second.regressor.expression.get();
    if (node->operation == Operation::negate) node = node->operands[0].get();
    return node->operation == Operation::column &&
           rows_.digits[node->index] == Digits::short_decimals;
  });
}

std::vector<Box> ExactRegressors::null_directions(const Problem& problem,
                                                  const std::vector<std::size_t>& parameters,
                                                  const Context& context) const {
  const std::scoped_lock lock(mutex_);
  const bool is_whole = lists_all_in_order(problem, sample_count_);
  if (is_whole && known_.contains(parameters)) return known_.at(parameters);
  std::vector<bool> is_short(problem.parameter_count());
  for (const std::size_t j : parameters) is_short[j] = is_short_decimal(j);
  const auto scaled_entry = [&](std::size_t row, std::size_t j) {
    const double value = problem.regressors()[j][row];
    const double scaled = std::round(value * common_scale);
    const Rounding rounding = problem.regressor_rounding()[j];
    const bool is_known = is_short[j] || (rounding.relative == 0 && rounding.absolute == 0 &&
                                          value == std::floor(value));
    return is_known && std::abs(scaled) < most_scaled && scaled / common_scale == value
               ? scaled
               : std::nan("");
  };
  std::vector<Box> found = expression::null_space(
      {problem.row_count(), problem.parameter_count(),
       [&](std::size_t row, std::size_t j) { return at(problem, row, j); }, scaled_entry},
      parameters, context);
  if (is_whole) known_[parameters] = found;
  return found;
}

}  // namespace hullfit::model
