#include "evaluation.hpp"

#include <hullfit/model/interval_arithmetic.hpp>
#include <numbers>
#include <stdexcept>

namespace hullfit::model {
namespace {

/// A result, and the most that it changes when its arguments do by their errors.
struct Step {
  double value;
  double error;
};

double reading_error(double value) {
  const bool is_whole =
      std::abs(value) <= 0x1p53 && value == static_cast<double>(static_cast<std::int64_t>(value));
  return is_whole ? 0 : unit_roundoff * std::abs(value);
}

/// A first-order bound, with the rounding of a library function.
Step smooth(double value, double slope, double error) {
  return {value, (error == 0 ? 0 : std::abs(slope) * error) + 4 * unit_roundoff * std::abs(value)};
}

Step rounded(double value, double error) {
  return {value, error + unit_roundoff * std::abs(value)};
}

Step apply(Operation operation, double a, double error) {
  switch (operation) {
    case Operation::negate:
      return {-a, error};
    case Operation::abs:
      return {std::abs(a), error};
    case Operation::sqrt:
      return rounded(
          std::sqrt(a),
          error == 0 ? 0 : error / (std::sqrt(a) + std::sqrt(a > error ? a - error : error)));
    case Operation::exp:
      return smooth(std::exp(a), std::exp(a), error);
    case Operation::log:
      return smooth(std::log(a), 1 / a, error);
    case Operation::log10:
      return smooth(std::log10(a), std::numbers::log10e / a, error);
    case Operation::sin:
      return smooth(std::sin(a), 1, error);
    case Operation::cos:
      return smooth(std::cos(a), 1, error);
    case Operation::tan:
      return smooth(std::tan(a), 1 + std::tan(a) * std::tan(a), error);
    case Operation::tanh:
      return smooth(std::tanh(a), 1, error);
    case Operation::sign:
      return {a > 0 ? 1 : a < 0 ? -1 : a, 0};
    default:
      return {a, error};
  }
}

Step apply(Operation operation, Step a, Step b) {
  switch (operation) {
    case Operation::sum:
      return rounded(a.value + b.value, a.error + b.error);
    case Operation::multiply:
      return rounded(a.value * b.value, std::abs(a.value) * b.error + std::abs(b.value) * a.error);
    case Operation::divide:
      return rounded(a.value / b.value,
                     (a.error + std::abs(a.value / b.value) * b.error) / std::abs(b.value));
    case Operation::power: {
      const double value = b.value == 2 ? a.value * a.value : std::pow(a.value, b.value);
      if (a.value == 0) return {value, b.value > 0 ? std::pow(a.error, b.value) : 0};
      const double by_exponent = b.error == 0 ? 0 : std::abs(std::log(std::abs(a.value))) * b.error;
      return rounded(value,
                     std::abs(value) * (std::abs(b.value / a.value) * a.error + by_exponent));
    }
    case Operation::min:
    case Operation::max:
      if (std::isnan(a.value) || std::isnan(b.value)) return {std::nan(""), 0};
      return {(operation == Operation::min) == (a.value < b.value) ? a.value : b.value,
              std::max(a.error, b.error)};
    default:
      throw std::logic_error("not an operation of two arguments");
  }
}

double leaf_value(const Node& leaf, const Rows& rows, std::size_t position) {
  if (leaf.operation == Operation::column) return rows.columns[leaf.index][position - leaf.lag];
  if (leaf.operation == Operation::number) return leaf.number;
  return static_cast<double>(rows.first_row + position + 1) - static_cast<double>(leaf.lag);
}

}  // namespace

Values evaluate(const Expression& expression, const Rows& rows,
                std::span<const std::size_t> positions) {
  const Node& node = *expression;
  if (node.operands.empty()) {
    Values values{Vector(positions.size()), Vector(positions.size())};
    for (std::size_t i = 0; i < positions.size(); ++i) {
      values.numbers[i] = leaf_value(node, rows, positions[i]);
      values.errors[i] = reading_error(values.numbers[i]);
    }
    return values;
  }
  Values values = evaluate(node.operands.front(), rows, positions);
  const auto store = [&](std::size_t i, Step step) {
    values.numbers[i] = step.value;
    values.errors[i] = step.error;
  };
  for (std::size_t i = 0; node.operands.size() == 1 && i < positions.size(); ++i) {
    store(i, apply(node.operation, values.numbers[i], values.errors[i]));
  }
  for (std::size_t k = 1; k < node.operands.size(); ++k) {
    const Values other = evaluate(node.operands[k], rows, positions);
    for (std::size_t i = 0; i < positions.size(); ++i) {
      store(i, apply(node.operation, Step{values.numbers[i], values.errors[i]},
                     Step{other.numbers[i], other.errors[i]}));
    }
  }
  return values;
}

Interval evaluate_range(const Expression& expression, const Rows& rows, std::size_t position,
                        const std::function<double(std::size_t, std::size_t)>& accuracy) {
  const std::function<Interval(const Expression&)> range = [&](const Expression& part) {
    if (!part->operands.empty()) return combine(*part, range);
    const Interval reading = as_typed(leaf_value(*part, rows, position));
    if (part->operation != Operation::column) return reading;
    const double off = accuracy(part->index, position - part->lag);
    return add(reading, {-off, off});
  };
  return range(expression);
}

}  // namespace hullfit::model
