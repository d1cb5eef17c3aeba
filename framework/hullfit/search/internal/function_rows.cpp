#include "function_rows.hpp"

#include <hullfit/expression/function.hpp>

#include "quick_interval.hpp"
#include "split_form.hpp"

namespace hullfit::search {
namespace {

/// A stated bound has been rounded outward by less than this share of itself.
constexpr double bound_rounding = 1e-13;
/// Covers a few roundings of y and ε, so that y ± ε may be formed without further care.
constexpr double output_slack = 8 * unit_roundoff;
/// Errors below this share of the output are too near its rounding to steer by.
constexpr double least_relative_unit = 1e-13;

Column each_sample(const Column& rows, std::size_t output, std::size_t output_count) {
  if (output_count == 1) return rows;
  Vector values(rows.size() / output_count);
  for (std::size_t k = 0; k < values.size(); ++k) values[k] = rows[k * output_count + output];
  return values;
}

Column errors_of(const Column& values, Rounding rounding) {
  Vector errors(values.size());
  for (std::size_t k = 0; k < errors.size(); ++k) {
    errors[k] = expression::add_upward(expression::multiply(expression::point(rounding.relative),
                                                            expression::point(std::abs(values[k])))
                                           .upper,
                                       rounding.absolute);
  }
  return errors;
}

NonlinearModel as_functions(const Problem& problem) {
  NonlinearModel model;
  const std::size_t outputs = problem.output_count();
  const Column zeros = Column::constant(0, problem.sample_count());
  for (std::size_t i = 0; i < outputs; ++i) {
    expression::FunctionBuilder builder;
    std::size_t sum = builder.number({0, 0});
    for (std::size_t j = 0; j < problem.parameter_count(); ++j) {
      const Column values = each_sample(problem.regressors()[j], i, outputs);
      const auto& spreads = problem.regressor_bounds();
      const Column accuracy = spreads.empty() ? zeros : each_sample(spreads[j], i, outputs);
      const std::size_t input = builder.input(model.inputs.size());
      sum = builder.apply(Operation::sum, sum,
                          builder.apply(Operation::multiply, builder.parameter(j), input));
      model.inputs.push_back(
          {values, errors_of(values, problem.regressor_rounding()[j]), accuracy});
    }
    model.outputs.push_back(builder.finish(sum));
  }
  return model;
}

}  // namespace

FunctionRows FunctionRows::of(const Problem& problem) {
  NonlinearModel model = problem.nonlinear() ? *problem.nonlinear() : as_functions(problem);
  FunctionRows rows{.functions = std::move(model.outputs),
                    .inputs = std::move(model.inputs),
                    .outputs = problem.outputs(),
                    .bounds = problem.noise_bound().value(),
                    .rounding = problem.output_rounding(),
                    .outliers = problem.outlier_count()};
  for (Function& function : rows.functions) function = simplified(function);
  for (std::size_t i = 0; i < rows.inputs.size(); ++i) {
    if (!rows.inputs[i].accuracy.is_zero()) rows.uncertain_inputs.push_back(i);
  }
  return rows;
}

FunctionRows FunctionRows::of(const Constraint& constraint) {
  return {.functions = {simplified(constraint.function)},
          .outputs = Column::constant(0, 1),
          .bounds = Column::constant(0, 1),
          .kind = constraint.is_equality ? Residual::Kind::zero : Residual::Kind::at_most_zero};
}

double FunctionRows::outer_bound(std::size_t row) const {
  const double size = std::abs(outputs[row]);
  return (bounds[row] + (rounding.relative + output_slack) * size + rounding.absolute) *
         (1 + 2 * output_slack);
}

double FunctionRows::inner_bound(std::size_t row) const {
  // The stored bound may include the output's rounding already, so that is taken off twice.
  const double size = std::abs(outputs[row]);
  return bounds[row] * (1 - bound_rounding) - (2 * rounding.relative + output_slack) * size -
         2 * rounding.absolute;
}

double FunctionRows::unit(std::size_t row) const {
  if (is_constraint()) return 1;
  const double unit = std::max(bounds[row], least_relative_unit * std::abs(outputs[row]));
  return unit > 0 ? unit : least_relative_unit;
}

Interval FunctionRows::input_range(std::size_t input, std::size_t sample, bool is_loose) const {
  const double value = inputs[input].values[sample];
  const double radius =
      inputs[input].rounding[sample] + (is_loose ? inputs[input].accuracy[sample] : 0);
  if (radius == 0) return {value, value};
  const double reach = radius * (1 + output_slack);
  return quick::add({value, value}, {-reach, reach});
}

}  // namespace hullfit::search
