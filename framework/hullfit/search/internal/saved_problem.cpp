#include "saved_problem.hpp"

#include <array>
#include <hullfit/sdk/errors.hpp>
#include <hullfit/sets/saved.hpp>
#include <hullfit/sets/saved_rows.hpp>
#include <stdexcept>

namespace hullfit::search {
namespace {

/// In the order of `Operation`. Those that no function holds have no name.
constexpr std::array<std::string_view, 23> operation_names{
    "number", "",      "input", "parameter", "",    "sum", "negate", "multiply",
    "divide", "power", "abs",   "sqrt",      "exp", "log", "log10",  "sin",
    "cos",    "tan",   "tanh",  "sign",      "min", "max", "atan"};
static_assert(operation_names.size() == static_cast<std::size_t>(Operation::atan) + 1);

std::size_t argument_count(Operation operation) {
  return operation == Operation::number || operand_count(operation) == 2 ? 2 : 1;
}

/// Each step is its operation's name, then a number's two ends or the indices that it reads.
Value save_function(const Function& function) {
  Value::List steps;
  for (const auto& [operation, first, second, number] : function.steps) {
    const std::string name(operation_names.at(static_cast<std::size_t>(operation)));
    Value::List step = operation == Operation::number
                           ? Value::List{name, number.lower, number.upper}
                           : Value::List{name, first, second};
    step.resize(1 + argument_count(operation));
    steps.emplace_back(std::move(step));
  }
  return steps;
}

Function::Step load_step(const Value::List& saved) {
  const std::string name = saved.empty() ? "" : saved.front().text();
  const auto* const found = std::ranges::find(operation_names, name);
  if (name.empty() || found == operation_names.end())
    throw InputError("a function has the unknown operation '" + name + "'");
  Function::Step step{static_cast<Operation>(found - operation_names.begin())};
  if (saved.size() != 1 + argument_count(step.operation))
    throw std::invalid_argument("a function's '" + name + "' has the wrong number of arguments");
  if (step.operation == Operation::number) {
    step.number = {saved[1].number(), saved[2].number()};
  } else {
    step.first = saved[1].count();
    if (saved.size() > 2) step.second = saved[2].count();
  }
  return step;
}

Function load_function(const Value& saved) {
  Function function;
  for (const Value& step : saved.list()) function.steps.push_back(load_step(step.list()));
  return function;
}

/// One number stands for a column that holds no other.
Value save_briefly(const Column& column) {
  for (std::size_t row = 1; row < column.size(); ++row) {
    if (column[row] != column[0]) return sets::save_column(column);
  }
  return column[0];
}

Column load_column(const Value& saved, std::size_t size) {
  return saved.is_number() ? Column::constant(saved.number(), size) : Column(saved.vector());
}

Value save_model(const NonlinearModel& model) {
  Value::List outputs;
  for (const Function& each : model.outputs) outputs.push_back(save_function(each));
  Value::List inputs;
  for (const ModelInput& each : model.inputs) {
    inputs.emplace_back(Value::Map{{"values", sets::save_column(each.values)},
                                   {"rounding", save_briefly(each.rounding)},
                                   {"accuracy", save_briefly(each.accuracy)}});
  }
  return Value::Map{{"outputs", std::move(outputs)}, {"inputs", std::move(inputs)}};
}

NonlinearModel load_model(const Value& saved) {
  NonlinearModel model;
  for (const Value& each : saved.at("outputs").list()) model.outputs.push_back(load_function(each));
  for (const Value& each : saved.at("inputs").list()) {
    const Column values = each.at("values").vector();
    model.inputs.push_back({values, load_column(each.at("rounding"), values.size()),
                            load_column(each.at("accuracy"), values.size())});
  }
  return model;
}

Value save_constraint(const Constraint& constraint) {
  Value saved = Value::Map{{"text", constraint.text},
                           {"function", save_function(constraint.function)},
                           {"equality", constraint.is_equality}};
  if (!constraint.is_linear()) return saved;
  return saved.set("coefficients", sets::save_box(constraint.coefficients))
      .set("offset", Vector{constraint.offset.lower, constraint.offset.upper});
}

Constraint load_constraint(const Value& saved) {
  Constraint constraint{.function = load_function(saved.at("function")),
                        .is_equality = saved.at("equality").flag(),
                        .text = saved.at("text").text()};
  if (const Value* coefficients = saved.find("coefficients")) {
    const Vector offset = saved.at("offset").vector();
    sets::require_rows({offset}, 2, "a constraint's offset");
    constraint.coefficients = sets::load_box(*coefficients);
    constraint.offset = {offset[0], offset[1]};
    if (is_empty(constraint.coefficients) || constraint.offset.is_empty())
      throw std::invalid_argument("a constraint has a lower end above its upper end");
  }
  return constraint;
}

/// The data rows tell where one run of samples ends and the next begins.
Value save_output_error(const Problem& problem) {
  Value::List bounds;
  for (const Column& each : problem.output_error()->past_bounds)
    bounds.push_back(save_briefly(each));
  Value::List rows;
  for (std::size_t k = 0; k < problem.sample_count(); ++k) rows.emplace_back(problem.data_row(k));
  return Value::Map{{"past_bounds", std::move(bounds)}, {"data_rows", std::move(rows)}};
}

void load_output_error(const Value& saved, Problem& problem) {
  OutputError structure;
  for (const Value& each : saved.at("past_bounds").list())
    structure.past_bounds.push_back(load_column(each, problem.row_count()));
  Vector rows;
  for (const Value& each : saved.at("data_rows").list())
    rows.push_back(static_cast<double>(each.count()));
  problem.set_output_error(std::move(structure)).set_data_rows(std::move(rows));
}

}  // namespace

Value save_problem(const Problem& problem) {
  Value saved = sets::with_rows({}, problem);
  if (problem.nonlinear()) saved.set("model", save_model(*problem.nonlinear()));
  if (problem.output_error()) saved.set("output_error", save_output_error(problem));
  Value::List constraints;
  for (const Constraint& each : problem.constraints()) constraints.push_back(save_constraint(each));
  saved.set("constraints", std::move(constraints));
  return saved;
}

Problem load_problem(const Value& saved, std::size_t parameter_count) {
  const Value* model = saved.find("model");
  Problem problem = sets::load_rows(
      saved, parameter_count, model != nullptr ? std::optional(load_model(*model)) : std::nullopt);
  if (const Value* structure = saved.find("output_error")) {
    if (model != nullptr) throw std::invalid_argument("an output-error model needs its regressors");
    load_output_error(*structure, problem);
  }
  std::vector<Constraint> constraints;
  for (const Value& each : saved.at("constraints").list())
    constraints.push_back(load_constraint(each));
  problem.set_constraints(std::move(constraints));
  return problem;
}

}  // namespace hullfit::search
