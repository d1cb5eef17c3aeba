#include "nonlinear_model.hpp"

#include <hullfit/expression/function.hpp>
#include <hullfit/model/linearity.hpp>

namespace hullfit::model {
namespace {

bool is_written_alike(const Expression& a, const Expression& b) {
  const auto own_part = [](const Node& node) {
    return std::tie(node.operation, node.number, node.error, node.index, node.lag);
  };
  // Two decimals may differ and still read as the same double.
  return own_part(*a) == own_part(*b) &&
         (a->operation != Operation::number || a->name == b->name) &&
         std::ranges::equal(a->operands, b->operands, is_written_alike);
}

class Compiler {
 public:
  Compiler(const Model& model, const Quantities& quantities)
      : model_(model), quantities_(quantities) {}

  NonlinearModel compile() && {
    if (const Expression column = sole_input(model_))
      input_for(column, model_.equations.front().right.place);
    for (const Equation& equation : model_.equations) {
      const std::string& place = equation.right.place;
      result_.outputs.push_back(
          expression::compile(with_constants_folded(equation.right.expression, place),
                              [&](const Expression& part) { return input_for(part, place); }));
    }
    return std::move(result_);
  }

 private:
  static Formula formula_of(const Expression& part, const std::string& place) {
    return {part, place, "a known part of the right side"};
  }

  static bool reads_data(const Expression& part) {
    return mentions(part, Operation::column) || mentions(part, Operation::row);
  }

  bool reads_uncertain_column(const Expression& part) const {
    bool found = false;
    for_each_leaf(part, [&](const Node& leaf) {
      found =
          found || (leaf.operation == Operation::column && model_.accuracies.contains(leaf.index));
    });
    return found;
  }

  /// An exponent such as -1/2 becomes one number, which tells a method where the power has a value.
  Expression with_constants_folded(const Expression& part, const std::string& place) const {
    if (part->operands.empty()) return part;
    if (mentions(part, Operation::parameter) || reads_uncertain_column(part)) {
      auto copy = std::make_shared<Node>(*part);
      for (Expression& operand : copy->operands) operand = with_constants_folded(operand, place);
      return copy;
    }
    if (reads_data(part)) return part;
    const ModelInput constant = quantities_.input(formula_of(part, place));
    // Even the last bit matters: only a whole exponent lets a base be negative.
    const expression::Ball exact = expression::evaluate_exactly(part, {}, 0).approximate();
    return std::make_shared<Node>(
        exact.error < constant.rounding[0]
            ? Node{.number = exact.value, .error = exact.error}
            : Node{.number = constant.values[0], .error = constant.rounding[0]});
  }

  std::optional<std::size_t> input_for(const Expression& part, const std::string& place) {
    if (mentions(part, Operation::parameter) || !reads_data(part)) return std::nullopt;
    const bool is_uncertain = reads_uncertain_column(part);
    if (is_uncertain && part->operation != Operation::column) return std::nullopt;
    const auto known = std::ranges::find_if(
        parts_, [&](const Expression& other) { return is_written_alike(part, other); });
    if (known != parts_.end()) return static_cast<std::size_t>(known - parts_.begin());
    const Formula formula = formula_of(part, place);
    ModelInput& input = result_.inputs.emplace_back(quantities_.input(formula));
    if (is_uncertain) add_accuracy(input, quantities_.measured(formula).radii);
    parts_.push_back(part);
    return parts_.size() - 1;
  }

  /// The accuracy was rounded once, which the input's rounding takes on.
  static void add_accuracy(ModelInput& input, const Column& accuracy) {
    Vector rounding(accuracy.size());
    for (std::size_t i = 0; i < rounding.size(); ++i)
      rounding[i] = expression::add_upward(input.rounding[i], error_of(accuracy[i], {}));
    input.rounding = std::move(rounding);
    input.accuracy = accuracy;
  }

  const Model& model_;
  const Quantities& quantities_;
  NonlinearModel result_;
  /// What each input stands for.
  std::vector<Expression> parts_;
};

}  // namespace

NonlinearModel nonlinear_model_of(const Model& model, const Quantities& quantities) {
  return Compiler(model, quantities).compile();
}

}  // namespace hullfit::model
