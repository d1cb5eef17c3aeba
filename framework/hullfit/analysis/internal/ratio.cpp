#include "ratio.hpp"

#include <hullfit/expression/evaluate.hpp>

namespace hullfit::analysis {
namespace {

using expression::Exact;
using expression::Operation;

/// A part of an expression, for the evaluator.
struct Part {
  std::optional<Ratio> ratio;

  bool is_constant() const {
    return ratio && ratio->numerator.coefficients.empty() &&
           ratio->denominator.coefficients.empty();
  }
  Exact constant() const {
    return apply(Operation::divide, ratio->numerator.constant, ratio->denominator.constant);
  }
};

Part constant_part(Exact value) { return {Ratio{{std::move(value)}}}; }

std::optional<Affine> product(const Affine& a, const Affine& b) {
  if (a.coefficients.empty()) return a.constant * b;
  if (b.coefficients.empty()) return b.constant * a;
  return std::nullopt;
}

Part ratio_of(const std::optional<Affine>& numerator, const std::optional<Affine>& denominator) {
  return numerator && denominator ? Part{Ratio{*numerator, *denominator}} : Part{};
}

Part sum(const Ratio& a, const Ratio& b) {
  const Affine difference = a.denominator + -b.denominator;
  if (difference.coefficients.empty() && difference.constant.is_zero())
    return {Ratio{a.numerator + b.numerator, a.denominator}};
  const std::optional<Affine> first = product(a.numerator, b.denominator);
  const std::optional<Affine> second = product(b.numerator, a.denominator);
  if (!first || !second) return {};
  return ratio_of(*first + *second, product(a.denominator, b.denominator));
}

Part apply(Operation operation, const Part& a) {
  if (a.is_constant()) return constant_part(apply(operation, a.constant()));
  if (!a.ratio || operation != Operation::negate) return {};
  return {Ratio{-a.ratio->numerator, a.ratio->denominator}};
}

Part apply(Operation operation, const Part& a, const Part& b) {
  if (a.is_constant() && b.is_constant())
    return constant_part(apply(operation, a.constant(), b.constant()));
  if (!a.ratio || !b.ratio) return {};
  if (operation == Operation::sum) return sum(*a.ratio, *b.ratio);
  if (operation != Operation::multiply && operation != Operation::divide) return {};
  Ratio factor = *b.ratio;
  if (operation == Operation::divide) std::swap(factor.numerator, factor.denominator);
  return ratio_of(product(a.ratio->numerator, factor.numerator),
                  product(a.ratio->denominator, factor.denominator));
}

}  // namespace

Affine operator+(Affine a, const Affine& b) {
  a.constant = a.constant + b.constant;
  for (const auto& [j, coefficient] : b.coefficients) {
    a.coefficients[j] = a.coefficients[j] + coefficient;
    if (a.coefficients[j].is_zero()) a.coefficients.erase(j);
  }
  return a;
}

Affine operator*(const Exact& factor, Affine form) {
  if (factor.is_zero()) form.coefficients.clear();
  form.constant = factor * form.constant;
  for (auto& entry : form.coefficients) entry.second = factor * entry.second;
  return form;
}

std::optional<Ratio> as_ratio(const expression::Expression& expression) {
  const auto leaf = [](const expression::Node& node) {
    if (node.operation != Operation::parameter) return constant_part(exact_number(node));
    return Part{Ratio{{Exact(), {{node.index, Exact(1)}}}}};
  };
  return expression::evaluate_from_leaves<Part>(expression, leaf).ratio;
}

}  // namespace hullfit::analysis
