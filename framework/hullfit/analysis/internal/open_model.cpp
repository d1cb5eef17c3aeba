#include "open_model.hpp"

#include <hullfit/expression/filters.hpp>
#include <hullfit/model/linearity.hpp>
#include <hullfit/sdk/geometry.hpp>

namespace hullfit::analysis {
namespace {

using expression::make_number;
using expression::make_operation;
using model::Expression;
using model::Formula;
using model::Node;
using model::Operation;

Expression leaf_of(Operation operation, std::size_t index) {
  return std::make_shared<Node>(Node{.operation = operation, .index = index});
}

Expression with_leaves(const Expression& expression,
                       const std::function<Expression(const Expression&)>& replace) {
  if (expression->operands.empty()) return replace(expression);
  auto copy = std::make_shared<Node>(*expression);
  for (Expression& operand : copy->operands) operand = with_leaves(operand, replace);
  return copy;
}

Formula delayed(Formula formula, std::ptrdiff_t lag) {
  formula.expression = expression::delayed(formula.expression, lag);
  return formula;
}

class Opener {
 public:
  Opener(const model::Model& model, std::size_t column) : model_(model), column_(column) {}

  OpenModel open() && {
    const Formula zero{make_number(0)};
    open_.is_nonlinear = is_nonlinear(model_);
    if (open_.is_nonlinear) open_.variable_count += model_.parameters.size();
    open_.known.columns = model_.columns;
    open_.known.equations.push_back({.left = zero, .right = zero});
    for (const model::Equation& equation : model_.equations)
      open_.equations.push_back(open(equation));
    if (open_.known.parameters.empty()) add_known({zero});
    return std::move(open_);
  }

 private:
  OpenEquation open(const model::Equation& equation) {
    OpenEquation open{.net = measured(equation.left)};
    if (open_.is_nonlinear) open.net = combined(open.net, -1, measured(equation.right));
    if (equation.offset) open.net = combined(open.net, -1, measured(*equation.offset));
    for (const auto& [parameter, term] : equation.terms) {
      open.terms.push_back({parameter, measured(term.regressor)});
      if (term.bound) open.terms.back().bound = curve_of(bound(*term.bound), *term.bound);
    }
    if (equation.low) {
      open.low = curve_of(with_x(equation.low->expression), *equation.low);
      open.high = curve_of(with_x(equation.high->expression), *equation.high);
      return open;
    }
    // No error is larger than the norm of all, which may have been rounded down.
    open.high = equation.high ? curve_of(bound(*equation.high), *equation.high)
                              : Curve{make_number(model_.energy ? next_up(*model_.energy) : 0)};
    open.low = combined({make_number(0)}, -1, open.high);
    return open;
  }

  Expression with_x(const Expression& expression) const {
    return with_leaves(expression, [&](const Expression& leaf) {
      if (leaf->operation == Operation::parameter)
        return leaf_of(Operation::parameter, 1 + leaf->index);
      const bool is_x = leaf->operation == Operation::column && leaf->index == column_;
      return is_x ? leaf_of(Operation::parameter, 0) : leaf;
    });
  }

  /// One that the data settle is refused where it is negative, as in any other command.
  Expression bound(const Formula& formula) {
    Expression open = with_x(formula.expression);
    if (!mentions(open, Operation::parameter)) add_known({{make_number(0)}, formula});
    return open;
  }

  /// Each reading that has an accuracy becomes reading + accuracy·share.
  Curve measured(const Formula& formula) {
    const auto with_error = [&](const Expression& leaf) {
      const auto accuracy = model_.accuracies.find(leaf->index);
      if (leaf->operation != Operation::column || accuracy == model_.accuracies.end())
        return with_x(leaf);
      const auto [share, is_new] = shares_.try_emplace({leaf->index, leaf->lag});
      if (is_new) {
        share->second = make_operation(Operation::multiply,
                                       {bound(delayed(accuracy->second, leaf->lag)),
                                        leaf_of(Operation::parameter, open_.variable_count++)});
      }
      return make_operation(Operation::sum, {with_x(leaf), share->second});
    };
    return curve_of(with_leaves(formula.expression, with_error), formula);
  }

  Curve curve_of(const Expression& expression, const Formula& origin) {
    Curve curve{with_known_parts(expression, origin)};
    for_each_leaf(curve.expression, [&](const Node& leaf) {
      if (leaf.operation == Operation::parameter)
        (leaf.index == 0 ? curve.reads_x : curve.is_uncertain) = true;
    });
    return curve;
  }

  Expression with_known_parts(const Expression& part, const Formula& origin) {
    if (part->operation == Operation::number) return part;
    if (!mentions(part, Operation::parameter))
      return leaf_of(Operation::column, add_known({{part, origin.place, origin.role}}));
    auto copy = std::make_shared<Node>(*part);
    for (Expression& operand : copy->operands) operand = with_known_parts(operand, origin);
    return copy;
  }

  std::size_t add_known(model::Term term) {
    const std::size_t index = open_.known.parameters.size();
    open_.known.parameters.push_back(term.regressor.role);
    open_.known.equations.front().terms[index] = std::move(term);
    return index;
  }

  const model::Model& model_;
  std::size_t column_;
  /// The error of each uncertain reading, by column and lag.
  std::map<std::pair<std::size_t, std::ptrdiff_t>, Expression> shares_;
  OpenModel open_;
};

}  // namespace

OpenModel leave_open(const model::Model& model, std::size_t column) {
  return Opener(model, column).open();
}

Curve combined(const Curve& a, double factor, const Curve& b) {
  const Expression scaled =
      make_operation(Operation::multiply, {make_number(factor), b.expression});
  return {make_operation(Operation::sum, {a.expression, scaled}), a.reads_x || b.reads_x,
          a.is_uncertain || b.is_uncertain};
}

}  // namespace hullfit::analysis
