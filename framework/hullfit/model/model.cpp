// What a bound model reads, and its variants.
#include <hullfit/model/linearity.hpp>
#include <hullfit/model/model.hpp>
#include <set>

namespace hullfit::model {
namespace {

using expression::make_number;
using Reading = std::pair<std::size_t, std::ptrdiff_t>;

/// Visits the left sides, offsets, regressors and nonlinear right sides: what the sensors'
/// accuracies reach. Nonlinear right sides share each reading, so it is visited once for all.
void for_each_measured(const Model& model, const std::function<void(const Node&)>& visit) {
  const auto visit_columns = [&](const Formula& formula) {
    for_each_leaf(formula.expression, [&](const Node& leaf) {
      if (leaf.operation == Operation::column) visit(leaf);
    });
  };
  std::set<Reading> shared;
  const auto visit_once = [&](const Node& leaf) {
    if (leaf.operation == Operation::column && shared.emplace(leaf.index, leaf.lag).second)
      visit(leaf);
  };
  for (const Equation& equation : model.equations) {
    visit_columns(equation.left);
    if (is_nonlinear(equation)) for_each_leaf(equation.right.expression, visit_once);
    if (equation.offset) visit_columns(*equation.offset);
    for (const auto& entry : equation.terms) visit_columns(entry.second.regressor);
  }
}

}  // namespace

std::map<std::size_t, std::vector<std::ptrdiff_t>> Model::reads() const {
  std::set<Reading> readings;
  const auto add = [&](const std::optional<Formula>& formula, std::ptrdiff_t extra_lag) {
    if (!formula) return;
    for_each_leaf(formula->expression, [&](const Node& leaf) {
      if (leaf.operation == Operation::column) readings.emplace(leaf.index, leaf.lag + extra_lag);
    });
  };
  for_each_measured(*this, [&](const Node& leaf) {
    readings.emplace(leaf.index, leaf.lag);
    if (const auto found = accuracies.find(leaf.index); found != accuracies.end())
      add(found->second, leaf.lag);
  });
  for (const Equation& equation : equations) {
    // In an output-error model each lagged reading of the output has its own bound.
    for (std::size_t lag = 0; lag <= output_error_order.value_or(0); ++lag) {
      add(equation.low, static_cast<std::ptrdiff_t>(lag));
      add(equation.high, static_cast<std::ptrdiff_t>(lag));
    }
    for (const auto& entry : equation.terms) add(entry.second.bound, 0);
  }
  std::map<std::size_t, std::vector<std::ptrdiff_t>> by_column;
  for (const auto& [column, lag] : readings) by_column[column].push_back(lag);
  return by_column;
}

std::size_t Model::longest_lag() const {
  std::ptrdiff_t longest = 0;
  for (const auto& entry : reads()) longest = std::max(longest, entry.second.back());
  return static_cast<std::size_t>(longest);
}

std::size_t Model::longest_lead() const {
  std::ptrdiff_t longest = 0;
  for (const auto& entry : reads()) longest = std::max(longest, -entry.second.front());
  return static_cast<std::size_t>(longest);
}

std::vector<std::string> Model::needed_columns() const {
  std::vector<std::string> names;
  for (const auto& entry : reads()) names.push_back(columns[entry.first]);
  return names;
}

std::vector<std::string> Model::repeated_uncertain_columns() const {
  // A column read at two lags has each reading in two samples.
  std::map<std::size_t, std::size_t> uses;
  std::vector<std::string> names;
  for_each_measured(*this, [&](const Node& leaf) {
    // An output-error model gives each reading of its output one error.
    const Node& left = *equations.front().left.expression;
    if (output_error_order && left.operation == Operation::column && left.index == leaf.index)
      return;
    if (accuracies.contains(leaf.index) && ++uses[leaf.index] == 2)
      names.push_back(columns[leaf.index]);
  });
  return names;
}

Model Model::without_outputs() const {
  Model model = *this;
  for (Equation& equation : model.equations) {
    const Expression left = equation.left.expression;
    bool is_uncertain = false;
    for_each_leaf(left, [&](const Node& leaf) {
      is_uncertain =
          is_uncertain || (leaf.operation == Operation::column && accuracies.contains(leaf.index));
    });
    if (is_uncertain && (left->operation != Operation::column || left->lag != 0)) continue;
    equation.left.expression = make_number(0);
    if (!is_uncertain) continue;
    // A plain output's accuracy just widens its bound.
    const Formula& accuracy = accuracies.at(left->index);
    if (!equation.high)
      equation.high = Formula{make_number(energy.value_or(0)), accuracy.place, accuracy.role};
    equation.high->expression =
        make_operation(Operation::sum, {equation.high->expression, accuracy.expression});
    if (!equation.low) continue;
    equation.low->expression = make_operation(
        Operation::sum,
        {equation.low->expression, make_operation(Operation::negate, {accuracy.expression})});
  }
  return model;
}

Model Model::without_noise() const {
  Model model = *this;
  model.accuracies.clear();
  model.energy.reset();
  model.outliers = 0;
  for (Equation& equation : model.equations) {
    equation.low.reset();
    equation.high.reset();
    for (auto& entry : equation.terms) entry.second.bound.reset();
  }
  return model;
}

}  // namespace hullfit::model
