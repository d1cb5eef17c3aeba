#include "assembly.hpp"

#include <fmt/core.h>

#include <hullfit/model/interval_arithmetic.hpp>
#include <hullfit/sdk/errors.hpp>
#include <numeric>
#include <utility>

namespace hullfit::model {
namespace {

constexpr std::size_t batch_size = 2048;

/// Rounding beyond this share of a value comes from cancellation, and counts as absolute.
constexpr double most_relative_rounding = 64 * unit_roundoff;

void cover(Rounding& rounding, double value, double error) {
  const double size = std::abs(value);
  if (error > rounding.relative * size) {
    rounding.relative =
        size > 0 ? std::min(error / size, most_relative_rounding) : rounding.relative;
    rounding.absolute = std::max(rounding.absolute, error - most_relative_rounding * size);
  }
}

/// One quantity for each sample of one equation, with the radius that the sensors' accuracies give.
struct Quantity {
  Column values;
  Column radii;
  Rounding rounding{0, 0};
};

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
  return zip(a, b, [](double x, double y) { return add({x, x}, {y, y}).upper; });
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

Rounding larger(Rounding a, Rounding b) {
  return {std::max(a.relative, b.relative), std::max(a.absolute, b.absolute)};
}

class Assembler {
 public:
  Assembler(const Model& model, const Rows& rows, const Positions& positions,
            const std::function<std::string(std::size_t)>& describe_row, const Context& context)
      : model_(model),
        rows_(rows),
        positions_(positions),
        describe_row_(describe_row),
        context_(context) {}

  Column zeros() const { return Column::constant(0, positions_.count); }

  std::size_t position(std::size_t sample) const {
    return positions_.listed.empty() ? positions_.first + sample : positions_.listed[sample];
  }

  /// The formula's value at the readings.
  Quantity nominal(const Formula& formula) const {
    const Node& node = *formula.expression;
    Quantity result{.radii = zeros()};
    if (node.operation == Operation::column && positions_.listed.empty()) {
      result.values =
          rows_.columns[node.index].slice(positions_.first - node.lag, positions_.count);
      result.rounding = {};
      return result;
    }
    const bool varies = mentions(formula.expression, Operation::column) ||
                        mentions(formula.expression, Operation::row);
    Vector numbers(varies ? positions_.count : 1);
    std::vector<Rounding> roundings((numbers.size() + batch_size - 1) / batch_size,
                                    result.rounding);
    in_parallel(roundings.size(), [&](std::size_t batch) {
      const std::size_t first = batch * batch_size;
      std::vector<std::size_t> at(std::min(batch_size, numbers.size() - first));
      for (std::size_t i = 0; i < at.size(); ++i) at[i] = position(first + i);
      const Values values = evaluate(formula.expression, rows_, at);
      for (std::size_t i = 0; i < at.size(); ++i) {
        // A value whose rounding is unbounded is as unusable as one that is undefined.
        numbers[first + i] =
            values.errors[i] <= largest_value ? values.numbers[i] : values.numbers[i] * infinity;
        cover(roundings[batch], values.numbers[i], values.errors[i]);
      }
    });
    result.rounding = std::accumulate(roundings.begin(), roundings.end(), result.rounding, larger);
    result.values =
        varies ? Column(std::move(numbers)) : Column::constant(numbers.front(), positions_.count);
    require(formula, result.values, -largest_value,
            "but must be a finite number of size at most 1e100");
    return result;
  }

  /// The middle and the radius of what the formula takes within the sensors' accuracies.
  Quantity measured(const Formula& formula) const {
    // The accuracy of each uncertain column, at each lag at which the formula reads it.
    std::map<std::pair<std::size_t, std::size_t>, Column> accuracies;
    for_each_leaf(formula.expression, [&](const Node& leaf) {
      const auto found = model_.accuracies.find(leaf.index);
      if (leaf.operation != Operation::column || found == model_.accuracies.end()) return;
      Positions earlier = positions_;
      earlier.first -= leaf.lag;
      for (std::size_t& each : earlier.listed) each -= leaf.lag;
      accuracies[{leaf.index, leaf.lag}] =
          Assembler(model_, rows_, earlier, describe_row_, context_).bound(found->second);
    });
    Quantity result = nominal(formula);
    if (accuracies.empty()) return result;
    const Node& bare = formula.expression->operation == Operation::negate
                           ? *formula.expression->operands[0]
                           : *formula.expression;
    if (bare.operation == Operation::column) {
      result.radii = accuracies.begin()->second;
      return result;
    }
    Vector middles(positions_.count);
    Vector radii(positions_.count);
    in_parallel((middles.size() + batch_size - 1) / batch_size, [&](std::size_t batch) {
      for (std::size_t i = batch * batch_size;
           i < std::min(middles.size(), (batch + 1) * batch_size); ++i) {
        const auto accuracy = [&](std::size_t column, std::size_t at) {
          const auto found = accuracies.find({column, position(i) - at});
          return found == accuracies.end() ? 0 : found->second[i] * (1 + 4 * unit_roundoff);
        };
        const Interval range = evaluate_range(formula.expression, rows_, position(i), accuracy);
        middles[i] = range.midpoint();
        radii[i] = range.is_bounded() ? radius_about(range, middles[i]) : infinity;
      }
    });
    result = {std::move(middles), std::move(radii), {0, 0}};
    require({{}, formula.place, "the uncertainty of " + formula.role}, result.radii, 0,
            "because noise.columns lets a reading reach a pole or leave a function's domain");
    return result;
  }

  Column bound(const Formula& formula) const {
    Column values = nominal(formula).values;
    require(formula, values, 0, "but a bound cannot be negative");
    return values;
  }

  void require(const Formula& formula, const Column& values, double least,
               std::string_view rule) const {
    for (std::size_t i = 0; i < (values.is_constant() ? 1 : values.size()); ++i) {
      if (values[i] >= least && values[i] <= largest_value) continue;
      Source{{}, formula.place}.fail(
          fmt::format("{} is {}{}, {}", formula.role,
                      std::isnan(values[i]) ? "undefined" : fmt::format("{}", values[i]),
                      values.is_constant() ? "" : " at " + describe_row_(position(i)), rule));
    }
  }

 private:
  void in_parallel(std::size_t count, const std::function<void(std::size_t)>& task) const {
    (count > 16 ? context_ : Context()).parallel_for(count, task);
  }

  const Model& model_;
  const Rows& rows_;
  const Positions& positions_;
  const std::function<std::string(std::size_t)>& describe_row_;
  const Context& context_;
};

/// An equation's output with its offset taken out and its bound centred.
struct Output {
  Quantity centred;
  Column shift;
  Column bound;
  /// How far the centring moved the errors.
  Column moved;
};

Output output_of(const Equation& equation, const Assembler& assembler) {
  Output output{{}, assembler.zeros(), assembler.zeros(), assembler.zeros()};
  std::vector<Expression> parts{equation.left.expression};
  const auto subtract = [&](const Expression& part) {
    parts.push_back(make_operation(Operation::negate, {part}));
  };
  if (equation.offset) {
    assembler.nominal(*equation.offset);
    subtract(equation.offset->expression);
  }
  if (equation.low) {
    const Column low = assembler.nominal(*equation.low).values;
    const Column high = assembler.nominal(*equation.high).values;
    output.moved = zip(low, high, [](double a, double b) { return Interval{a, b}.midpoint(); });
    assembler.require({{}, equation.low->place, "the width of noise.bound"},
                      zip(high, low, std::minus<>()), 0, "but [low, high] must have low ≤ high");
    output.bound = zip(low, high, [](double a, double b) {
      return radius_about(hull(as_typed(a), as_typed(b)), Interval{a, b}.midpoint());
    });
  } else if (equation.high) {
    output.bound = assembler.bound(*equation.high);
  }
  Formula net = equation.left;
  if (parts.size() > 1) net.expression = make_operation(Operation::sum, parts);
  output.centred = assembler.measured(net);
  Quantity& centred = output.centred;
  if (!is_zero(output.moved)) {
    const Rounding before = std::exchange(centred.rounding, Rounding{});
    centred.values = zip(centred.values, output.moved, [&](double value, double middle) {
      cover(centred.rounding, value - middle,
            before.relative * std::abs(value) + before.absolute +
                unit_roundoff * std::abs(value - middle));
      return value - middle;
    });
  }
  const Column left = assembler.nominal(equation.left).values;
  if (left.data() != centred.values.data())
    output.shift = zip(left, centred.values, std::minus<>());
  return output;
}

double norm_of(const Column& column) {
  long double square = 0;
  for (std::size_t i = 0; i < column.size(); ++i)
    square += static_cast<long double>(column[i]) * column[i];
  return static_cast<double>(std::sqrt(square) * (1 + 1e-12L));
}

}  // namespace

Samples assemble(const Model& model, const Rows& rows, const Positions& positions, bool one_by_one,
                 const std::function<std::string(std::size_t)>& describe_row,
                 const Context& context) {
  const Assembler assembler(model, rows, positions, describe_row, context);
  const std::size_t n = model.parameters.size();
  const std::size_t m = model.equations.size();
  std::vector<Column> regressors;
  std::vector<Column> regressor_bounds;
  std::vector<Rounding> roundings(n, {0, 0});
  for (std::size_t j = 0; j < n; ++j) {
    std::vector<Column> values(m, assembler.zeros());
    std::vector<Column> bounds = values;
    for (std::size_t i = 0; i < m; ++i) {
      const auto term = model.equations[i].terms.find(j);
      if (term == model.equations[i].terms.end()) continue;
      const Quantity regressor = assembler.measured(term->second.regressor);
      values[i] = regressor.values;
      bounds[i] = term->second.bound
                      ? add_upward(regressor.radii, assembler.bound(*term->second.bound))
                      : regressor.radii;
      roundings[j] = larger(roundings[j], regressor.rounding);
    }
    regressors.push_back(interleave(values));
    regressor_bounds.push_back(interleave(bounds));
  }

  const bool has_bound =
      std::any_of(model.equations.begin(), model.equations.end(),
                  [](const Equation& equation) { return equation.high.has_value(); });
  std::vector<Column> outputs;
  std::vector<Column> shifts;
  std::vector<Column> bounds;
  Rounding output_rounding{0, 0};
  double added_energy = 0;
  for (const Equation& equation : model.equations) {
    Output output = output_of(equation, assembler);
    // No error is larger than the norm of all.
    if (!equation.high && model.energy)
      output.bound = Column::constant(*model.energy, positions.count);
    if (m > 1 && has_bound && !model.energy) {
      // Outputs may differ in unit, so one's absolute rounding must not widen another's bound.
      const double own = std::exchange(output.centred.rounding.absolute, 0);
      output.bound = add_upward(output.bound, Column::constant(own, positions.count));
    }
    outputs.push_back(output.centred.values);
    shifts.push_back(output.shift);
    bounds.push_back(add_upward(output.bound, output.centred.radii));
    output_rounding = larger(output_rounding, output.centred.rounding);
    if (model.energy) added_energy += norm_of(output.moved) + 2 * norm_of(output.centred.radii);
  }

  Problem problem(model.parameters, std::move(regressors), interleave(outputs), m);
  problem.set_regressor_bounds(std::move(regressor_bounds))
      .set_rounding(std::move(roundings), output_rounding)
      .set_outlier_count(model.outliers);
  const bool energy_is_the_bound =
      model.energy && (one_by_one || !problem.regressor_bounds().empty());
  if (has_bound || energy_is_the_bound || (!model.energy && !model.accuracies.empty())) {
    problem.set_noise_bound(interleave(bounds));
  }
  if (model.energy) problem.set_energy_bound(*model.energy + added_energy);
  problem.set_first_data_row(rows.first_row + positions.first + 1);
  if (!positions.listed.empty()) {
    Vector numbers;
    for (const std::size_t position : positions.listed)
      numbers.push_back(static_cast<double>(rows.first_row + position + 1));
    problem.set_data_rows(std::move(numbers));
  }
  return {std::move(problem), interleave(shifts)};
}

}  // namespace hullfit::model
