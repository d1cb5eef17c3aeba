#include <hullfit/expression/affine.hpp>

namespace hullfit::expression {
namespace {

bool is_one(const Expression& expression) {
  return expression->operation == Operation::number && expression->number == 1 &&
         expression->error == 0;
}

AffineForm map_parts(AffineForm form, const std::function<Expression(const Expression&)>& change) {
  for (auto& entry : form.coefficients) entry.second = change(entry.second);
  if (form.offset) form.offset = change(form.offset);
  return form;
}

Expression sum_of(std::vector<Expression> terms) {
  if (terms.size() < 2) return terms.empty() ? nullptr : terms.front();
  return make_operation(Operation::sum, std::move(terms));
}

AffineForm sum_of(const std::vector<AffineForm>& forms) {
  std::map<std::size_t, std::vector<Expression>> coefficients;
  std::vector<Expression> offsets;
  for (const AffineForm& form : forms) {
    for (const auto& [parameter, coefficient] : form.coefficients)
      coefficients[parameter].push_back(coefficient);
    if (form.offset) offsets.push_back(form.offset);
  }
  AffineForm total{{}, sum_of(std::move(offsets))};
  for (auto& [parameter, terms] : coefficients)
    total.coefficients[parameter] = sum_of(std::move(terms));
  return total;
}

}  // namespace

std::optional<AffineForm> affine_form(const Expression& expression) {
  const Operation operation = expression->operation;
  if (operation == Operation::parameter)
    return AffineForm{{{expression->index, make_number(1)}}, nullptr};
  std::vector<AffineForm> parts;
  std::vector<std::size_t> with_parameters;
  for (const Expression& operand : expression->operands) {
    std::optional<AffineForm> part = affine_form(operand);
    if (!part) return std::nullopt;
    parts.push_back(std::move(*part));
    if (!parts.back().coefficients.empty()) with_parameters.push_back(parts.size() - 1);
  }
  if (with_parameters.empty()) return AffineForm{{}, expression};
  if (operation == Operation::sum) return sum_of(parts);
  if (operation == Operation::negate) {
    return map_parts(
        parts[0], [](const Expression& part) { return make_operation(Operation::negate, {part}); });
  }
  const std::size_t linear = with_parameters.front();
  const bool scales =
      operation == Operation::multiply || (operation == Operation::divide && linear == 0);
  if (scales && with_parameters.size() == 1) {
    const Expression& factor = expression->operands[1 - linear];
    return map_parts(parts[linear], [&](const Expression& part) {
      return operation == Operation::multiply && is_one(part)
                 ? factor
                 : make_operation(operation, {part, factor});
    });
  }
  if (operation == Operation::power && is_one(expression->operands[1])) return parts[0];
  return std::nullopt;
}

}  // namespace hullfit::expression
