#include "unknowns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <hullfit/expression/compound_names.hpp>
#include <hullfit/model/synthesis.hpp>
#include <hullfit/sdk/errors.hpp>

#include "scope.hpp"

namespace hullfit::model {
namespace {

using Readings = std::vector<Reading>;

void add_readings(Readings& readings, const std::optional<Formula>& formula,
                  std::ptrdiff_t lag = 0) {
  if (!formula) return;
  for_each_leaf(formula->expression, [&](const Node& leaf) {
    if (leaf.operation == Operation::column) readings.emplace_back(leaf.index, leaf.lag + lag);
  });
}

Readings readings_of(const Formula& formula) {
  Readings readings;
  add_readings(readings, formula);
  return readings;
}

/// What the bounds on an equation's errors read, the sensors' accuracies among them.
Readings readings_of_bounds(const Model& model, const Equation& equation) {
  Readings readings;
  add_readings(readings, equation.low);
  add_readings(readings, equation.high);
  for (const auto& entry : equation.terms) add_readings(readings, entry.second.bound);
  for (const Formula* side : {&equation.left, &equation.right}) {
    for (const auto& [column, lag] : readings_of(*side)) {
      if (model.accuracies.contains(column))
        add_readings(readings, model.accuracies.at(column), lag);
    }
  }
  return readings;
}

/// Whether one of the readings is of this one's column, and at least as new.
bool reaches(const Readings& readings, Reading reading) {
  return std::ranges::any_of(readings, [&](Reading each) {
    return each.first == reading.first && each.second <= reading.second;
  });
}

bool is_invertible(Operation operation) {
  using enum Operation;
  constexpr std::array invertible{column, sum, negate, multiply, divide, power,
                                  sqrt,   exp, log,    log10,    tanh,   atan};
  return std::ranges::count(invertible, operation) > 0;
}

std::vector<Expression> path_to(const Expression& part, Reading reading) {
  if (part->operation == Operation::column && Reading(part->index, part->lag) == reading)
    return {part};
  for (const Expression& operand : part->operands) {
    std::vector<Expression> path = path_to(operand, reading);
    if (path.empty()) continue;
    path.insert(path.begin(), part);
    return path;
  }
  return {};
}

/// Of the left side's columns, the first that the equation can be solved for.
Unknown unknown_of(const Model& model, std::size_t index, const std::vector<Unknown>& earlier) {
  const Equation& equation = model.equations[index];
  const Readings left = readings_of(equation.left);
  std::vector<std::string> reasons;
  for (const Reading& reading : left) {
    if (reaches(left, {reading.first, reading.second - 1})) continue;
    Unknown unknown{index, reading, path_to(equation.left.expression, reading),
                    reaches(readings_of_bounds(model, equation), reading)};
    const std::string name = expression::with_lag(model.columns[reading.first], reading.second);
    const auto is_taken = [&](const Unknown& other) {
      return other.reading.first == reading.first;
    };
    if (std::ranges::any_of(earlier, is_taken)) {
      reasons.push_back(fmt::format("an earlier equation already gives '{}'", name));
    } else if (reaches(readings_of(equation.right), reading)) {
      reasons.push_back(fmt::format("the right side reads '{}' too, or a later row of it", name));
    } else if (std::ranges::count(left, reading) > 1) {
      reasons.push_back(fmt::format("the left side reads '{}' more than once", name));
    } else if (!std::ranges::all_of(unknown.path, is_invertible, &Node::operation)) {
      reasons.push_back(fmt::format("the left side's value does not determine '{}'", name));
    } else {
      return unknown;
    }
  }
  refuse_to_simulate(equation, reasons.empty() ? "the left side reads no column" : reasons.front());
}

/// The value of `operand` at which `node` has this value.
double undo(const Node& node, const Expression& operand, double value,
            const std::function<double(const Expression&)>& value_of) {
  const bool is_first = node.operands.front() == operand;
  Vector others;
  for (const Expression& each : node.operands) {
    if (each != operand) others.push_back(value_of(each));
  }
  switch (node.operation) {
    case Operation::sum:
      for (const double other : others) value -= other;
      return value;
    case Operation::multiply:
      for (const double other : others) value /= other;
      return value;
    case Operation::divide:
      return is_first ? value * others.at(0) : others.at(0) / value;
    case Operation::power:
      return is_first ? std::copysign(std::pow(std::abs(value), 1 / others.at(0)), value)
                      : std::log(value) / std::log(others.at(0));
    case Operation::sqrt:
      return value * value;
    case Operation::exp:
      return std::log(value);
    case Operation::log:
      return std::exp(value);
    case Operation::log10:
      return std::pow(10.0, value);
    case Operation::tanh:
      return std::atanh(value);
    case Operation::atan:
      return std::tan(value);
    default:
      return -value;
  }
}

}  // namespace

void refuse_to_simulate(const Equation& equation, const std::string& reason) {
  Source{{}, equation.left.place}.fail(
      fmt::format("'{}' cannot be simulated: {}", equation.label, reason));
}

std::vector<Unknown> unknowns_of(const Model& model) {
  std::vector<Unknown> waiting;
  std::vector<Readings> needs;
  for (const Equation& equation : model.equations) {
    waiting.push_back(unknown_of(model, waiting.size(), waiting));
    Readings& read = needs.emplace_back(readings_of_bounds(model, equation));
    add_readings(read, equation.left);
    add_readings(read, equation.right);
  }
  for (const Unknown& unknown : waiting) {
    const auto [column, lag] = unknown.reading;
    for (std::size_t i = 0; i < needs.size(); ++i) {
      if (!reaches(needs[i], {column, lag - 1})) continue;
      refuse_to_simulate(model.equations[i],
                         fmt::format("it needs a row of '{}' that is simulated only later",
                                     model.columns[column]));
    }
  }
  std::vector<Unknown> ordered;
  while (!waiting.empty()) {
    const auto next = std::ranges::find_if(waiting, [&](const Unknown& unknown) {
      return std::ranges::none_of(waiting, [&](const Unknown& other) {
        return &other != &unknown && reaches(needs[unknown.equation], other.reading);
      });
    });
    if (next == waiting.end())
      refuse_to_simulate(model.equations[waiting.front().equation],
                         "the outputs of one row need each other");
    ordered.push_back(std::move(*next));
    waiting.erase(next);
  }
  return ordered;
}

double solve_for(const Unknown& unknown, double left,
                 const std::function<double(const Expression&)>& value_of) {
  for (std::size_t i = 0; i + 1 < unknown.path.size(); ++i)
    left = undo(*unknown.path[i], unknown.path[i + 1], left, value_of);
  return left;
}

std::vector<std::string> simulated_columns(const Model& model) {
  std::vector<std::string> names(model.equations.size());
  for (const Unknown& unknown : unknowns_of(model))
    names[unknown.equation] = model.columns[unknown.reading.first];
  return names;
}

data::Table with_missing_outputs(const ModelSpec& model, const data::Table& table) {
  std::vector<Source> sides{model.output};
  for (const Source& equation : model.equations)
    sides.push_back({equation.text.substr(0, equation.text.find('=')), equation.place});
  data::Table whole = table;
  for (const Source& side : sides) {
    if (side.text.empty() || whole.find(side.text)) continue;
    std::vector<std::string> names;
    try {
      for_each_leaf(parse_formula(side), [&](const Node& leaf) {
        // One such as ln(y) is more likely a mistyped function.
        if (leaf.operation == Operation::name && !expression::is_bare_compound(leaf.name, side))
          names.push_back(leaf.name);
      });
    } catch (const InputError&) {
      continue;  // Binding says what is wrong.
    }
    const auto is_known = [&](const std::string& name) {
      return is_built_in(name) || whole.find(name) || whole.has_constant(name) ||
             std::ranges::count(model.parameters, name, &Source::text) > 0 ||
             std::ranges::any_of(model.signals,
                                 [&](const auto& signal) { return signal.name.text == name; });
    };
    if (const auto name = std::ranges::find_if_not(names, is_known); name != names.end())
      whole = whole.with_column(*name, Vector(whole.row_count()));
  }
  return whole;
}

}  // namespace hullfit::model
