#include <hullfit/expression/affine.hpp>
#include <hullfit/model/linearity.hpp>

namespace hullfit::model {

std::string nonlinear_term(const ModelSpec& spec, const Model& model) {
  const auto is_affine = [](const Expression& part) { return affine_form(part).has_value(); };
  for (std::size_t i = 0; i < spec.equations.size(); ++i) {
    Expression term = model.equations[i].right.expression;
    if (is_affine(term)) continue;
    while (!std::ranges::all_of(term->operands, is_affine))
      term = *std::ranges::find_if_not(term->operands, is_affine);
    return text_of(term, spec.equations[i]);
  }
  return {};
}

Expression sole_input(const Model& model) {
  Expression found;
  bool is_sole = true;
  for (const Equation& equation : model.equations) {
    for_each_leaf(equation.right.expression, [&](const Node& leaf) {
      is_sole = is_sole && leaf.operation != Operation::row;
      if (leaf.operation != Operation::column) return;
      if (!found) found = std::make_shared<Node>(leaf);
      is_sole = is_sole && leaf.lag == 0 && leaf.index == found->index;
    });
  }
  return is_sole ? found : nullptr;
}

}  // namespace hullfit::model
