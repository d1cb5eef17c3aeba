#include "gradient.hpp"

#include <numbers>

namespace hullfit::search {
namespace {

double value_of(Operation operation, double a, double b) {
  switch (operation) {
    case Operation::sum:
      return a + b;
    case Operation::negate:
      return -a;
    case Operation::multiply:
      return a * b;
    case Operation::divide:
      return b == 0 ? std::nan("") : a / b;
    case Operation::power:
      return std::pow(a, b);
    case Operation::abs:
      return std::abs(a);
    case Operation::sqrt:
      return std::sqrt(a);
    case Operation::exp:
      return std::exp(a);
    case Operation::log:
      return std::log(a);
    case Operation::log10:
      return std::log10(a);
    case Operation::sin:
      return std::sin(a);
    case Operation::cos:
      return std::cos(a);
    case Operation::tan:
      return std::tan(a);
    case Operation::tanh:
      return std::tanh(a);
    case Operation::atan:
      return std::atan(a);
    case Operation::sign:
      return a > 0 ? 1 : a < 0 ? -1 : a;
    case Operation::min:
      return a < b || std::isnan(a) ? a : b;
    default:
      return a > b || std::isnan(a) ? a : b;
  }
}

struct Partials {
  double first = 0;
  double second = 0;
};

Partials partials_of(Operation operation, double a, double b, double value) {
  switch (operation) {
    case Operation::sum:
      return {1, 1};
    case Operation::negate:
      return {-1};
    case Operation::multiply:
      return {b, a};
    case Operation::divide:
      return {1 / b, -value / b};
    case Operation::power:
      return {a == 0 ? 0 : b * value / a, a > 0 ? value * std::log(a) : 0};
    case Operation::abs:
      return {std::copysign(1.0, a)};
    case Operation::sqrt:
      return {value == 0 ? 0 : 0.5 / value};
    case Operation::exp:
      return {value};
    case Operation::log:
      return {1 / a};
    case Operation::log10:
      return {std::numbers::log10e / a};
    case Operation::sin:
      return {std::cos(a)};
    case Operation::cos:
      return {-std::sin(a)};
    case Operation::tan:
      return {1 + value * value};
    case Operation::tanh:
      return {1 - value * value};
    case Operation::atan:
      return {1 / (1 + a * a)};
    case Operation::sign:
      return {};
    default:
      return value == a ? Partials{1, 0} : Partials{0, 1};
  }
}

}  // namespace

Gradient::Gradient(Function function)
    : steps_(std::move(function.steps)), values_(steps_.size()), weights_(steps_.size()) {
  for (std::size_t i = 0; i < steps_.size(); ++i) {
    values_[i] = steps_[i].number.midpoint();
    if (operand_count(steps_[i].operation) == 1) steps_[i].second = steps_[i].first;
  }
}

double Gradient::value(VectorView parameters, VectorView inputs) {
  for (std::size_t i = 0; i < steps_.size(); ++i) {
    const auto& [operation, first, second, number] = steps_[i];
    if (operand_count(operation) > 0) {
      values_[i] = value_of(operation, values_[first], values_[second]);
    } else if (operation != Operation::number) {
      values_[i] = operation == Operation::parameter ? parameters[first] : inputs[first];
    }
  }
  return values_.back();
}

// The chain rule, backward through the steps.
void Gradient::add_derivatives(double factor, std::span<double> by_parameter,
                               std::span<double> by_input) {
  std::fill(weights_.begin(), weights_.end(), 0);
  weights_.back() = factor;
  for (std::size_t i = steps_.size(); i-- > 0;) {
    const auto& [operation, first, second, number] = steps_[i];
    const double weight = weights_[i];
    if (weight == 0 || !std::isfinite(weight)) continue;
    if (operand_count(operation) > 0) {
      const Partials partials = partials_of(operation, values_[first], values_[second], values_[i]);
      weights_[first] += weight * partials.first;
      weights_[second] += weight * partials.second;
    } else if (operation == Operation::parameter) {
      if (!by_parameter.empty()) by_parameter[first] += weight;
    } else if (operation == Operation::column && !by_input.empty()) {
      by_input[first] += weight;
    }
  }
}

}  // namespace hullfit::search
