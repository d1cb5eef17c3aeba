#include <hullfit/expression/function.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <stdexcept>

namespace hullfit::expression {
namespace {

using Step = Function::Step;

/// The step with its operands renumbered.
Step moved(Step step, const std::vector<std::size_t>& places) {
  const std::size_t operands = operand_count(step.operation);
  if (operands > 0) step.first = places[step.first];
  if (operands > 1) step.second = places[step.second];
  return step;
}

std::size_t add_tree(FunctionBuilder& builder, const Expression& part,
                     const std::function<std::optional<std::size_t>(const Expression&)>& input_of) {
  if (const auto input = input_of ? input_of(part) : std::nullopt) return builder.input(*input);
  if (part->operation == Operation::number)
    return builder.number(around(part->number, part->error));
  if (part->operation == Operation::parameter) return builder.parameter(part->index);
  if (part->operands.empty()) throw std::invalid_argument("no input stands for a column");
  std::size_t result = add_tree(builder, part->operands.front(), input_of);
  if (operand_count(part->operation) == 1) return builder.apply(part->operation, result);
  for (std::size_t i = 1; i < part->operands.size(); ++i)
    result = builder.apply(part->operation, result, add_tree(builder, part->operands[i], input_of));
  return result;
}

Image apply(Operation operation, const Image& a) {
  return {expression::apply(operation, a.range),
          std::max(a.defined, where_defined(operation, a.range))};
}

Image apply(Operation operation, const Image& a, const Image& b) {
  return {expression::apply(operation, a.range, b.range),
          std::max({a.defined, b.defined, where_defined(operation, a.range, b.range)})};
}

/// `constant(interval)` and `parameter(index)` give a `Number`.
template <typename Number, typename Constant, typename Parameter>
Number run(const Function& function, const Box& inputs, const Constant& constant,
           const Parameter& parameter) {
  std::vector<Number> values;
  values.reserve(function.steps.size());
  for (const Step& step : function.steps) {
    if (step.operation == Operation::parameter) {
      values.push_back(parameter(step.first));
    } else if (operand_count(step.operation) == 0) {
      values.push_back(
          constant(step.operation == Operation::number ? step.number : inputs.at(step.first)));
    } else if (operand_count(step.operation) == 1) {
      values.push_back(apply(step.operation, values[step.first]));
    } else {
      values.push_back(apply(step.operation, values[step.first], values[step.second]));
    }
  }
  return values.at(values.size() - 1);
}

bool is_affine_in(const Function& function, const std::vector<bool>& marked) {
  std::vector<bool> depends;
  for (const Step& step : function.steps) {
    const std::size_t operands = operand_count(step.operation);
    const bool first = operands > 0 && depends[step.first];
    const bool second = operands > 1 && depends[step.second];
    const bool stays_affine = (!first && !second) || step.operation == Operation::sum ||
                              step.operation == Operation::negate ||
                              (step.operation == Operation::multiply && first != second) ||
                              (step.operation == Operation::divide && !second);
    if (!stays_affine) return false;
    depends.push_back(first || second ||
                      (step.operation == Operation::parameter && marked.at(step.first)));
  }
  return true;
}

}  // namespace

std::size_t FunctionBuilder::number(Interval value) { return add({.number = value}); }

std::size_t FunctionBuilder::apply(Operation operation, std::size_t first, std::size_t second) {
  return add({operation, first, second});
}

std::size_t FunctionBuilder::add(const Step& step) {
  const auto [entry, is_new] = known_.try_emplace(
      {step.operation, step.first, step.second, step.number.lower, step.number.upper},
      steps_.size());
  if (is_new) steps_.push_back(step);
  return entry->second;
}

std::size_t FunctionBuilder::add(const Function& function) {
  std::vector<std::size_t> places;
  places.reserve(function.steps.size());
  for (const Step& step : function.steps) places.push_back(add(moved(step, places)));
  return places.at(places.size() - 1);
}

Function FunctionBuilder::finish(std::size_t result) const {
  std::vector<bool> needed(result + 1);
  needed[result] = true;
  for (std::size_t i = result; i > 0; --i) {
    const std::size_t operands = needed[i] ? operand_count(steps_.at(i).operation) : 0;
    if (operands > 0) needed[steps_[i].first] = true;
    if (operands > 1) needed[steps_[i].second] = true;
  }
  Function function;
  std::vector<std::size_t> places(result + 1);
  for (std::size_t i = 0; i <= result; ++i) {
    places[i] = function.steps.size();
    if (needed[i]) function.steps.push_back(moved(steps_.at(i), places));
  }
  return function;
}

Function compile(const Expression& expression,
                 const std::function<std::optional<std::size_t>(const Expression&)>& input_of) {
  const StandardArithmetic standard;
  FunctionBuilder builder;
  const std::size_t result = add_tree(builder, expression, input_of);
  return builder.finish(result);
}

Image image_of(const Function& function, const Box& parameters, const Box& inputs) {
  const StandardArithmetic standard;
  return run<Image>(
      function, inputs, [](Interval value) { return Image{value}; },
      [&](std::size_t j) { return Image{parameters.at(j)}; });
}

Enclosure enclose(const Function& function, const Box& parameters, VectorView center,
                  const Box& inputs) {
  const StandardArithmetic standard;
  return sharpened(run<Enclosure>(
                       function, inputs,
                       [](Interval value) {
                         return Enclosure{value, value};
                       },
                       [&](std::size_t j) { return enclose_parameter(j, parameters, center); }),
                   parameters, center);
}

bool may_jump(const Function& function) {
  return std::ranges::any_of(function.steps,
                             [](const Step& step) { return step.operation == Operation::sign; });
}

bool is_affine_in(const std::vector<Function>& functions, const std::vector<bool>& marked) {
  return std::ranges::all_of(functions,
                             [&](const Function& each) { return is_affine_in(each, marked); });
}

std::vector<bool> linear_parameters(const std::vector<Function>& functions, const Box& prior) {
  std::vector<bool> marked(prior.size());
  for (const bool bounded : {false, true}) {
    for (std::size_t j = 0; j < prior.size(); ++j) {
      if (prior[j].is_bounded() != bounded) continue;
      marked[j] = true;
      if (!is_affine_in(functions, marked)) marked[j] = false;
    }
  }
  return marked;
}

}  // namespace hullfit::expression
