#include <hullfit/expression/ball.hpp>

namespace hullfit::expression {
namespace {

constexpr double most_multiplied_exponent = 16;

/// Raises an error that was worked out in up to six roundings, each of which may also underflow.
double rounded_up(double error) {
  return error * (1 + 8 * unit_roundoff) + std::numeric_limits<double>::min();
}

bool is_exactly_zero(Ball a) { return a.value == 0 && a.error == 0; }

/// Whether the shortcuts below may take a number: no product of two then leaves a double's range.
bool is_moderate(Ball a) {
  constexpr double limit = 1e140;
  const double size = std::abs(a.value);
  return size < limit && (size > 1 / limit || size == 0) && a.error < limit;
}

Ball sum(Ball a, Ball b) {
  const double error = a.error + b.error + std::abs(sum_remainder(a.value, b.value));
  return {a.value + b.value, error == 0 ? 0 : rounded_up(error)};
}

// |(a + δa)(b + δb) − ab| ≤ |a|·|δb| + |b|·|δa| + |δa|·|δb|
Ball product(Ball a, Ball b) {
  if (is_exactly_zero(a) || is_exactly_zero(b)) return {};
  const double value = a.value * b.value;
  const double remainder = std::abs(std::fma(a.value, b.value, -value));
  if (a.error == 0 && b.error == 0) return {value, remainder};
  return {value, rounded_up(std::abs(a.value) * b.error + (std::abs(b.value) + b.error) * a.error +
                            remainder)};
}

// |(a + δa)/(b + δb) − q| ≤ (|a − qb| + |δa| + |q|·|δb|)/(|b| − |δb|), for any q.
Ball quotient(Ball a, Ball b) {
  if (is_exactly_zero(a)) return {};
  const double value = a.value / b.value;
  const double remainder = std::abs(std::fma(-value, b.value, a.value));
  if (a.error == 0 && b.error == 0 && remainder == 0) return {value, 0};
  const double above = rounded_up(remainder + a.error + std::abs(value) * b.error);
  return {value, rounded_up(above / (std::abs(b.value) - b.error))};
}

Ball by_intervals(Operation operation, Ball a, Ball b) {
  return Ball::of(apply(operation, a.range(), b.range()),
                  where_defined(operation, a.range(), b.range()));
}

Ball combine(Operation operation, Ball a, Ball b) {
  if (std::isnan(a.value) || std::isnan(b.value)) return Ball::of({}, Defined::nowhere);
  if (!is_moderate(a) || !is_moderate(b)) return by_intervals(operation, a, b);
  switch (operation) {
    case Operation::sum:
      return sum(a, b);
    case Operation::multiply:
      return product(a, b);
    case Operation::divide:
      if (std::abs(b.value) > 2 * b.error) return quotient(a, b);
      break;
    case Operation::power:
      if (b.error == 0 && b.value == std::floor(b.value) && b.value >= 1 &&
          b.value <= most_multiplied_exponent) {
        Ball result = a;
        for (int i = 1; i < static_cast<int>(b.value); ++i)
          result = combine(Operation::multiply, result, a);
        return result;
      }
      break;
    case Operation::min:
    case Operation::max: {
      const Ball chosen = (operation == Operation::min) == (a.value < b.value) ? a : b;
      const bool is_clear = std::abs(a.value - b.value) > 2 * (a.error + b.error);
      return {chosen.value, is_clear ? chosen.error : std::max(a.error, b.error)};
    }
    default:
      break;
  }
  return by_intervals(operation, a, b);
}

}  // namespace

Ball Ball::of(Interval range, Defined defined) {
  if (defined == Defined::nowhere) return {std::nan(""), infinity};
  const bool undecided = defined == Defined::in_doubt;
  if (!range.is_bounded()) return {0, infinity, undecided};
  const double middle = range.lower == range.upper ? range.lower : range.midpoint();
  return {middle, radius_about(range, middle), undecided};
}

bool may_jump(Operation operation, Interval a) {
  return operation == Operation::sign && a.contains(0) && a != point(0);
}

Ball apply(Operation operation, Ball a) {
  if (std::isnan(a.value)) return a;
  if (operation == Operation::negate) return {-a.value, a.error, a.undecided};
  if (operation == Operation::abs) return {std::abs(a.value), a.error, a.undecided};
  const Interval range = a.range();
  Ball result = Ball::of(apply(operation, range), where_defined(operation, range));
  result.undecided = result.undecided || a.undecided || may_jump(operation, range);
  return result;
}

Ball apply(Operation operation, Ball a, Ball b) {
  Ball result = combine(operation, a, b);
  result.undecided = result.undecided || a.undecided || b.undecided;
  return result;
}

}  // namespace hullfit::expression
