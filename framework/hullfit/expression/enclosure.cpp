// Slope arithmetic (Krawczyk and Neumaier 1985). Each operation finds intervals p and q such that
// its change from the centre is p·Δa + q·Δb, where Δa and Δb are its operands' changes.

#include <hullfit/expression/enclosure.hpp>
#include <hullfit/expression/evaluate.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <stdexcept>

namespace hullfit::expression {
namespace {

constexpr Interval zero{0, 0};
constexpr Interval one{1, 1};

Interval square(Interval a) { return apply(Operation::power, a, point(2)); }

/// Holds (g(x) − g(c))/(x − c) for every x in `range` and c in `center`.
Interval slope_of(Operation operation, Interval range, Interval center) {
  const Interval between = hull(range, center);
  switch (operation) {
    case Operation::negate:
      return negate(one);
    case Operation::abs:
      return between.lower >= 0 ? one : between.upper <= 0 ? negate(one) : Interval{-1, 1};
    case Operation::sqrt:
      return divide(one, add(apply(operation, range), apply(operation, center)));
    case Operation::exp:
      return apply(operation, between);
    case Operation::log:
      return divide(one, intersect(between, {0, infinity}));
    case Operation::log10:
      return divide(slope_of(Operation::log, range, center), apply(Operation::log, point(10)));
    case Operation::sin:
      return apply(Operation::cos, between);
    case Operation::cos:
      return negate(apply(Operation::sin, between));
    case Operation::tan:
      if (where_defined(operation, between) != Defined::everywhere) return {};
      return add(one, square(apply(operation, between)));
    case Operation::tanh:
      return subtract(one, square(apply(operation, between)));
    case Operation::atan:
      return divide(one, add(one, square(between)));
    case Operation::sign:
      // It changes only if x and c are not on one side, and then by at most 2 over at least |c|.
      if (!may_jump(operation, between)) return zero;
      return {0, divide(point(2), apply(Operation::abs, center)).upper};
    default:
      return one;
  }
}

struct Factors {
  Interval first;
  Interval second;
};

/// By the mean value theorem, where the power is smooth between the centre and the box.
Factors power_factors(const Enclosure& a, const Enclosure& b) {
  if (b.range == point(2)) return {add(a.range, a.center), zero};
  if (b.range == zero) return {zero, zero};
  const Interval base = hull(a.range, a.center);
  const Interval exponent = hull(b.range, b.center);
  const Interval lowered = subtract(exponent, one);
  const bool is_smooth =
      base.lower > 0 ||
      (b.slopes.empty() && where_defined(Operation::power, base, lowered) == Defined::everywhere);
  if (!is_smooth) return {};
  return {multiply(exponent, apply(Operation::power, base, lowered)),
          multiply(apply(Operation::power, base, exponent), apply(Operation::log, base))};
}

/// The change of the lesser or greater of two lies between their own changes.
Box slopes_of_extreme(Operation operation, Enclosure a, Enclosure b) {
  const Interval lead = subtract(hull(a.range, a.center), hull(b.range, b.center));
  if (lead.lower >= 0 || lead.upper <= 0)
    return (operation == Operation::max) == (lead.lower >= 0) ? a.slopes : b.slopes;
  const std::size_t n = std::max(a.slopes.size(), b.slopes.size());
  a.slopes.resize(n, zero);
  b.slopes.resize(n, zero);
  return hull(std::move(a.slopes), b.slopes);
}

Factors factors_of(Operation operation, const Enclosure& a, const Enclosure& b, Interval center) {
  switch (operation) {
    case Operation::sum:
      return {one, one};
    case Operation::multiply:
      return {b.range, a.center};
    case Operation::divide:
      return {divide(one, b.range), divide(negate(center), b.range)};
    default:
      return power_factors(a, b);
  }
}

Interval if_defined(Defined defined, Interval value) {
  return defined == Defined::everywhere ? value : Interval{};
}

void require_center(const Box& box, VectorView center) {
  const auto holds = [](Interval side, double value) {
    return std::isfinite(value) && side.contains(value);
  };
  if (!std::equal(box.begin(), box.end(), center.begin(), center.end(), holds))
    throw std::invalid_argument("the centre of an enclosure must lie in its box");
}

}  // namespace

Enclosure apply(Operation operation, Enclosure a) {
  const Interval slope = slope_of(operation, a.range, a.center);
  for (Interval& each : a.slopes) each = multiply(each, slope);
  return {apply(operation, a.range),
          if_defined(where_defined(operation, a.center), apply(operation, a.center)),
          std::move(a.slopes), std::max(a.defined, where_defined(operation, a.range))};
}

Enclosure apply(Operation operation, Enclosure a, const Enclosure& b) {
  Enclosure result{apply(operation, a.range, b.range),
                   if_defined(where_defined(operation, a.center, b.center),
                              apply(operation, a.center, b.center)),
                   {},
                   std::max({a.defined, b.defined, where_defined(operation, a.range, b.range)})};
  if (operation == Operation::min || operation == Operation::max) {
    result.slopes = slopes_of_extreme(operation, std::move(a), b);
    return result;
  }
  const Factors factors = factors_of(operation, a, b, result.center);
  result.slopes = std::move(a.slopes);
  for (Interval& each : result.slopes) each = multiply(each, factors.first);
  result.slopes.resize(std::max(result.slopes.size(), b.slopes.size()), zero);
  for (std::size_t j = 0; j < b.slopes.size(); ++j)
    result.slopes[j] = add(result.slopes[j], multiply(b.slopes[j], factors.second));
  return result;
}

Enclosure enclose_parameter(std::size_t index, const Box& box, VectorView center) {
  require_center(box, center);
  Enclosure parameter{box.at(index), point(center[index]), Box(box.size(), zero)};
  parameter.slopes[index] = one;
  return parameter;
}

Enclosure sharpened(Enclosure a, const Box& box, VectorView center) {
  if (a.defined == Defined::nowhere) return a;
  Interval by_slopes = a.center;
  for (std::size_t j = 0; j < a.slopes.size(); ++j)
    by_slopes = add(by_slopes, multiply(a.slopes[j], subtract(box[j], point(center[j]))));
  a.range = intersect(a.range, by_slopes);
  return a;
}

Enclosure enclose(const Expression& expression, const Box& box, VectorView center, const Rows& rows,
                  std::size_t position) {
  require_center(box, center);
  const StandardArithmetic standard;
  const auto given = [&](const Expression& part) -> std::optional<Enclosure> {
    if (part->operation == Operation::parameter) return enclose_parameter(part->index, box, center);
    if (mentions(part, Operation::parameter)) return std::nullopt;
    // A part that reads only data gets the sharper treatment of rows.
    const Ball value = evaluate_rows(part, rows, {&position, 1}).front();
    if (std::isnan(value.value)) return Enclosure{.defined = Defined::nowhere};
    return Enclosure{value.range(),
                     value.range(),
                     {},
                     value.undecided ? Defined::in_doubt : Defined::everywhere};
  };
  return sharpened(evaluate<Enclosure>(expression, given), box, center);
}

}  // namespace hullfit::expression
