#include <fmt/core.h>

#include <algorithm>
#include <hullfit/analysis/recursion.hpp>
#include <hullfit/expression/affine.hpp>
#include <hullfit/sdk/errors.hpp>

#include "dynamic/copies.hpp"

namespace hullfit::analysis {

using namespace expression;

namespace {

[[noreturn]] void refuse(const model::Equation& equation, std::string_view cause) {
  Source{{}, equation.left.place}.fail(
      fmt::format("the equation of '{}' cannot be run row after row: {}", equation.label, cause));
}

/// The tree with each part for which `change` is not null replaced.
Expression replace(const Expression& part, const std::function<Expression(const Node&)>& change) {
  if (Expression changed = change(*part)) return changed;
  if (part->operands.empty()) return part;
  Node copy = *part;
  for (Expression& operand : copy.operands) operand = replace(operand, change);
  return std::make_shared<Node>(std::move(copy));
}

Expression column_at(std::size_t index, std::ptrdiff_t lag) {
  return std::make_shared<Node>(Node{.operation = Operation::column, .index = index, .lag = lag});
}

/// `whole` with the column `index` in place of each copy of `reading` that is no later than it.
Expression with_output(const Expression& whole, const Expression& reading, std::size_t index) {
  return replace(whole, [&](const Node& part) {
    const auto lag = lag_of_copy(part, *reading);
    return lag && *lag >= 0 ? column_at(index, *lag) : nullptr;
  });
}

std::vector<std::ptrdiff_t> lags_of(const Expression& expression, std::size_t column) {
  std::vector<std::ptrdiff_t> lags;
  for_each_leaf(expression, [&](const Node& leaf) {
    if (leaf.operation == Operation::column && leaf.index == column) lags.push_back(leaf.lag);
  });
  return lags;
}

std::size_t first_column(const model::Equation& equation) {
  std::optional<std::size_t> first;
  for_each_leaf(equation.left.expression, [&](const Node& leaf) {
    if (leaf.operation == Operation::column && !first) first = leaf.index;
  });
  if (!first) refuse(equation, "its left side has no column");
  return *first;
}

/// Whether the right sides read the column only within copies of the left side.
bool stands_whole(const model::Model& model, const Expression& left, std::size_t column) {
  return std::ranges::all_of(model.equations, [&](const model::Equation& other) {
    return lags_of(with_output(other.right.expression, left, model.columns.size()), column).empty();
  });
}

/// With left = factor·reading + rest, the reading is (right − rest)/factor. Null if the left side
/// has no such form.
Expression solved_for(const model::Equation& equation, std::size_t column, std::ptrdiff_t lag) {
  const Expression marked = replace(equation.left.expression, [&](const Node& part) {
    const bool is_it =
        part.operation == Operation::column && part.index == column && part.lag == lag;
    return is_it ? std::make_shared<Node>(Node{.operation = Operation::parameter}) : nullptr;
  });
  const std::optional<AffineForm> form = affine_form(marked);
  if (!form) return nullptr;
  Expression rest = equation.right.expression;
  if (form->offset)
    rest =
        make_operation(Operation::sum, {rest, make_operation(Operation::negate, {form->offset})});
  return make_operation(Operation::divide, {rest, form->coefficients.at(0)});
}

Recursion::Output solve(const model::Model& model, const model::Equation& equation) {
  const Expression& left = equation.left.expression;
  const std::size_t column = first_column(equation);
  const auto [lag, longest] = std::ranges::minmax(lags_of(left, column));
  std::optional<std::ptrdiff_t> signal_lag;
  for (const auto& signal : model.signals) {
    if (const auto found = lag_of_copy(*left, *signal.second)) signal_lag = found;
  }
  // A difference such as y − y[k-1] is meant as a way to write y, unless the user has named it.
  const bool is_whole = left->operation == Operation::column || stands_whole(model, left, column);
  const Expression solved =
      is_whole && (signal_lag || lag == longest) ? nullptr : solved_for(equation, column, lag);
  const std::string& name = model.columns[column];
  if (solved) return {name, column_at(column, lag), solved, lag};
  if (is_whole) return {equation.label, left, equation.right.expression, signal_lag.value_or(lag)};
  refuse(equation, fmt::format("its left side is not linear in '{0}', and '{0}' also stands on the "
                               "right in another form",
                               name));
}

}  // namespace

Recursion::Recursion(const model::Model& model) : column_count_(model.columns.size()) {
  for (const model::Equation& equation : model.equations)
    outputs_.push_back(solve(model, equation));
  for (std::size_t i = 0; i < outputs_.size(); ++i) {
    Expression& next = outputs_[i].next;
    // Its own copies first, since another equation may have the same left side.
    next = with_output(next, outputs_[i].reading, column_count_ + i);
    for (std::size_t j = 0; j < outputs_.size(); ++j)
      next = with_output(next, outputs_[j].reading, column_count_ + j);
    for (const model::Equation& other : model.equations) {
      const std::size_t column = first_column(other);
      if (lags_of(next, column).empty()) continue;
      refuse(model.equations[i], fmt::format("it reads a later value of '{}' than is known by then",
                                             model.columns[column]));
    }
    for_each_leaf(next, [&](const Node& leaf) {
      if (const auto j = output_of(leaf))
        outputs_[*j].memory = std::max(outputs_[*j].memory, static_cast<std::size_t>(leaf.lag));
    });
  }
  put_in_order(model);
}

std::optional<Recursion> Recursion::of(const model::Model& model) {
  try {
    return Recursion(model);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

void Recursion::put_in_order(const model::Model& model) {
  std::vector<bool> is_known(outputs_.size());
  const auto is_ready = [&](std::size_t i) {
    bool ready = !is_known[i];
    for_each_leaf(outputs_[i].next, [&](const Node& leaf) {
      const auto j = output_of(leaf);
      ready = ready && (!j || leaf.lag > 0 || is_known[*j]);
    });
    return ready;
  };
  while (order_.size() < outputs_.size()) {
    std::size_t i = 0;
    while (i < outputs_.size() && !is_ready(i)) ++i;
    if (i == outputs_.size()) {
      const auto stuck = std::find(is_known.begin(), is_known.end(), false) - is_known.begin();
      refuse(model.equations[static_cast<std::size_t>(stuck)],
             "an output depends on its own value in the same row");
    }
    is_known[i] = true;
    order_.push_back(i);
  }
}

std::optional<std::size_t> Recursion::output_of(const Node& leaf) const {
  if (leaf.operation != Operation::column || leaf.index < column_count_) return std::nullopt;
  return leaf.index - column_count_;
}

bool Recursion::has_lagged_outputs() const {
  return std::ranges::any_of(outputs_, [](const Output& each) { return each.memory > 0; });
}

bool Recursion::has_lags() const {
  bool found = has_lagged_outputs();
  for (const Output& output : outputs_) {
    for_each_leaf(output.next, [&](const Node& leaf) {
      found = found || (leaf.operation == Operation::column && leaf.lag != output.lag);
    });
  }
  return found;
}

}  // namespace hullfit::analysis
