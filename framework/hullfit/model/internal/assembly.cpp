#include "assembly.hpp"

#include <fmt/core.h>

#include <hullfit/model/linearity.hpp>
#include <hullfit/sdk/errors.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <set>
#include <utility>

#include "exact_regressors.hpp"
#include "nonlinear_model.hpp"

namespace hullfit::model {
namespace {

bool is_zero(const Column& column) { return column.is_constant() && column[0] == 0; }

template <typename Operation>
Column zip(const Column& a, const Column& b, const Operation& operation) {
  if (a.is_constant() && b.is_constant()) return Column::constant(operation(a[0], b[0]), a.size());
  Vector result(a.size());
  for (std::size_t i = 0; i < result.size(); ++i) result[i] = operation(a[i], b[i]);
  return result;
}

Column add_upward(const Column& a, const Column& b) {
  if (is_zero(a) || is_zero(b)) return is_zero(a) ? b : a;
  return zip(a, b, expression::add_upward);
}

/// The equations' columns as one, the outputs of a sample together.
Column interleave(const std::vector<Column>& columns) {
  const std::size_t size = columns.front().size() * columns.size();
  if (columns.size() == 1) return columns.front();
  const auto is_like_first = [&](const Column& each) {
    return each.is_constant() && each[0] == columns.front()[0];
  };
  if (std::all_of(columns.begin(), columns.end(), is_like_first))
    return Column::constant(columns.front()[0], size);
  Vector values(size);
  for (std::size_t row = 0; row < size; ++row)
    values[row] = columns[row % columns.size()][row / columns.size()];
  return values;
}

/// An upper bound on the 2-norm.
double norm_of(const Column& column) {
  long double square = 0;
  for (std::size_t i = 0; i < column.size(); ++i)
    square += static_cast<long double>(column[i]) * column[i];
  const long double rounding =
      static_cast<long double>(column.size() + 2) * std::numeric_limits<long double>::epsilon();
  return square == 0 ? 0 : next_up(static_cast<double>(std::sqrt(square) * (1 + rounding)));
}

Interval range_at(const Quantity& quantity, std::size_t sample) {
  const double value = quantity.values[sample];
  const double error =
      expression::add_upward(quantity.radii[sample], error_of(value, quantity.rounding));
  return expression::around(value, error);
}

/// An equation's output with its offset taken out and its bound centred.
struct Output {
  Quantity centred;
  Column bound;
  /// How far the centring moved the errors.
  Column moved;
  /// The left side, less `centred`.
  Column shift;
  Rounding left_rounding{0, 0};
};

/// Turns [low, high] into a middle and a half-width.
void centre_bound(const Equation& equation, const Quantities& quantities, Output& output) {
  const Quantity low = quantities.nominal(*equation.low);
  const Quantity high = quantities.nominal(*equation.high);
  const bool is_constant = low.values.is_constant() && high.values.is_constant();
  Vector widths(is_constant ? 1 : low.values.size());
  Vector middles = widths;
  Vector radii = widths;
  for (std::size_t i = 0; i < widths.size(); ++i) {
    const Interval allowed{range_at(low, i).lower, range_at(high, i).upper};
    widths[i] = allowed.is_empty() ? high.values[i] - low.values[i] : 0;
    middles[i] = Interval{low.values[i], high.values[i]}.midpoint();
    radii[i] = expression::radius_about(allowed, middles[i]);
  }
  const auto column_of = [&](const Vector& values) {
    return is_constant ? Column::constant(values[0], low.values.size()) : Column(values);
  };
  quantities.require({is_constant ? equation.low->expression : nullptr, equation.low->place,
                      "the width of noise.bound"},
                     column_of(widths), 0, "but [low, high] must have low ≤ high");
  output.moved = column_of(middles);
  output.bound = column_of(radii);
}

/// Takes `moved` off each value.
void move_down(Quantity& quantity, const Column& moved) {
  if (is_zero(moved)) return;
  const Rounding before = std::exchange(quantity.rounding, Rounding{0, 0});
  quantity.values = zip(quantity.values, moved, [&](double value, double middle) {
    cover(quantity.rounding, value - middle,
          expression::add_upward(error_of(value, before),
                                 std::abs(expression::sum_remainder(value, -middle))));
    return value - middle;
  });
}

Output output_of(const Equation& equation, const Quantities& quantities) {
  Output output{{}, quantities.zeros(), quantities.zeros(), quantities.zeros()};
  Formula net = equation.left;
  if (equation.offset) {
    // Alone first, so that a message blames the right side.
    quantities.nominal(*equation.offset);
    net.expression = make_operation(
        Operation::sum,
        {net.expression, make_operation(Operation::negate, {equation.offset->expression})});
  }
  if (equation.low) {
    centre_bound(equation, quantities, output);
  } else if (equation.high) {
    output.bound = quantities.bound(*equation.high);
  }

  output.centred = quantities.measured(net);
  Quantity& centred = output.centred;
  move_down(centred, output.moved);
  const Quantity left = quantities.nominal(equation.left);
  if (left.values.data() != centred.values.data()) {
    output.shift = zip(left.values, centred.values, std::minus<>());
    output.left_rounding = left.rounding;
  }
  return output;
}

/// A problem's columns, gathered equation by equation.
class Assembly {
 public:
  Assembly(const Model& model, const Quantities& quantities)
      : model_(model),
        quantities_(quantities),
        has_bound_(std::any_of(model.equations.begin(), model.equations.end(),
                               [](const Equation& each) { return each.high.has_value(); })) {
    if (is_nonlinear(model)) {
      nonlinear_ = nonlinear_model_of(model, quantities);
      regressor_rounding_.assign(model.parameters.size(), {0, 0});
    } else {
      for (std::size_t j = 0; j < model.parameters.size(); ++j) add_regressor(j);
    }
    for (const Equation& equation : model.equations) add_output(equation);
  }

  const std::set<std::size_t>& undecided() const { return undecided_; }

  Samples finish(bool one_by_one) && {
    Problem problem = nonlinear_ ? Problem::of_nonlinear(model_.parameters, std::move(*nonlinear_),
                                                         interleave(outputs_))
                                 : Problem(model_.parameters, std::move(regressors_),
                                           interleave(outputs_), model_.equations.size());
    problem.set_regressor_bounds(std::move(regressor_bounds_))
        .set_rounding(std::move(regressor_rounding_), output_rounding_)
        .set_outlier_count(model_.outliers);
    // No error is larger than the norm of all.
    const bool energy_is_the_bound =
        model_.energy && (one_by_one || !problem.regressor_bounds().empty());
    const bool radii_are_the_bound =
        !model_.energy && (!model_.accuracies.empty() || !undecided_.empty());
    if (has_bound_ || energy_is_the_bound || radii_are_the_bound)
      problem.set_noise_bound(interleave(bounds_));
    if (model_.output_error_order) problem.set_output_error(OutputError{std::move(past_bounds_)});
    if (model_.energy)
      problem.set_energy_bound(expression::add_upward(*model_.energy, added_energy_));
    return {.problem = std::move(problem),
            .shift = interleave(shifts_),
            .left_rounding = left_rounding_};
  }

 private:
  void add_regressor(std::size_t parameter) {
    std::vector<Column> values(model_.equations.size(), quantities_.zeros());
    std::vector<Column> bounds = values;
    Rounding rounding{0, 0};
    for (std::size_t i = 0; i < values.size(); ++i) {
      const auto found = model_.equations[i].terms.find(parameter);
      if (found == model_.equations[i].terms.end()) continue;
      const Term& term = found->second;
      Quantity regressor = quantities_.measured(term.regressor);
      if (parameter < model_.output_error_order.value_or(0)) take_as_past_output(regressor);
      values[i] = regressor.values;
      bounds[i] = term.bound ? add_upward(regressor.radii, quantities_.bound(*term.bound))
                             : regressor.radii;
      rounding = larger(rounding, regressor.rounding);
      undecided_.insert(regressor.undecided.begin(), regressor.undecided.end());
    }
    regressors_.push_back(interleave(values));
    regressor_bounds_.push_back(interleave(bounds));
    regressor_rounding_.push_back(rounding);
  }

  /// The next of −y[k-1], −y[k-2], … in an output-error model. It is centred as that reading's own
  /// row is, and its error is that row's.
  void take_as_past_output(Quantity& regressor) {
    Positions positions;
    const Output past = output_of(model_.equations.front(),
                                  quantities_.earlier(std::ssize(past_bounds_) + 1, positions));
    move_down(regressor, zip(quantities_.zeros(), past.moved, std::minus<>()));
    Column& bound = past_bounds_.emplace_back(add_upward(past.bound, past.centred.radii));
    // A model for predicting has no left side to carry these.
    if (!regressor.undecided.empty()) bound = add_upward(bound, regressor.radii);
    regressor.radii = quantities_.zeros();
  }

  void add_output(const Equation& equation) {
    Output output = output_of(equation, quantities_);
    Quantity& centred = output.centred;
    const std::size_t count = centred.values.size();
    if (!equation.high && model_.energy) output.bound = Column::constant(*model_.energy, count);
    if (model_.equations.size() > 1 && has_bound_ && !model_.energy) {
      // Outputs may differ in unit, so one's absolute rounding must not widen another's bound.
      const double own = std::exchange(centred.rounding.absolute, 0);
      output.bound = add_upward(output.bound, Column::constant(own, count));
    }
    outputs_.push_back(centred.values);
    shifts_.push_back(output.shift);
    bounds_.push_back(add_upward(output.bound, centred.radii));
    output_rounding_ = larger(output_rounding_, centred.rounding);
    left_rounding_ = larger(left_rounding_, output.left_rounding);
    undecided_.insert(centred.undecided.begin(), centred.undecided.end());
    if (!model_.energy) return;
    // A radius counts twice: for the reading's error, and for moving to the middle of its range.
    added_energy_ = expression::add_upward(
        added_energy_, expression::add_upward(norm_of(output.moved), 2 * norm_of(centred.radii)));
  }

  const Model& model_;
  const Quantities& quantities_;
  bool has_bound_;
  /// In place of the regressors.
  std::optional<NonlinearModel> nonlinear_;
  std::vector<Column> regressors_;
  std::vector<Column> regressor_bounds_;
  std::vector<Rounding> regressor_rounding_;
  std::vector<Column> past_bounds_;
  std::vector<Column> outputs_;
  std::vector<Column> shifts_;
  std::vector<Column> bounds_;
  Rounding output_rounding_{0, 0};
  Rounding left_rounding_{0, 0};
  double added_energy_ = 0;
  std::set<std::size_t> undecided_;
};

/// Numbers the samples, and ties them to the numbers as typed.
void link_to_rows(Samples& samples, const Model& model, const Rows& rows,
                  const Positions& positions) {
  Problem& problem = *samples.problem;
  problem.set_first_data_row(rows.first_row + positions.first + 1);
  if (!positions.listed.empty()) {
    Vector numbers;
    for (const std::size_t position : positions.listed)
      numbers.push_back(static_cast<double>(rows.first_row + position + 1));
    problem.set_data_rows(std::move(numbers));
  }
  if (problem.nonlinear() || problem.output_error()) return;
  const auto exact = std::make_shared<const ExactRegressors>(model, rows, positions.count);
  samples.exact_regressor = [exact, problem](std::size_t row, std::size_t parameter) {
    return exact->at(problem, row, parameter);
  };
  problem.set_null_direction_finder(std::bind_front(&ExactRegressors::null_directions, exact));
}

}  // namespace

Samples assemble(const Model& model, const Rows& rows, const Positions& positions, bool one_by_one,
                 const std::function<std::string(std::size_t)>& describe_row,
                 const Context& context) {
  const StandardArithmetic standard;
  const Quantities quantities(model, rows, positions, describe_row, context);
  Assembly assembly(model, quantities);
  if (one_by_one || assembly.undecided().empty()) {
    Samples samples = std::move(assembly).finish(one_by_one);
    link_to_rows(samples, model, rows, positions);
    return samples;
  }
  // In a fit, an undecided sample would make its regressor an uncertain one, which most methods
  // refuse. Leaving it out only widens the set.
  Positions decided{.is_part = positions.is_part};
  for (std::size_t sample = 0; sample < positions.count; ++sample) {
    if (!assembly.undecided().contains(sample)) decided.listed.push_back(positions[sample]);
  }
  if (decided.listed.empty() && !positions.is_part) {
    throw InputError(fmt::format(
        "{}: here and in every other row, rounding hides on which side of a jump the model is",
        describe_row(positions[0])));
  }
  Samples samples;
  if (!decided.listed.empty()) {
    decided.first = decided.listed.front();
    decided.count = decided.listed.size();
    samples = assemble(model, rows, decided, one_by_one, describe_row, context);
  }
  for (const std::size_t sample : assembly.undecided())
    samples.undecided_rows.push_back(rows.first_row + positions[sample] + 1);
  return samples;
}

}  // namespace hullfit::model
