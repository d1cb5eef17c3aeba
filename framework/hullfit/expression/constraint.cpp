#include <hullfit/expression/affine.hpp>
#include <hullfit/expression/constraint.hpp>
#include <hullfit/expression/function.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>

namespace hullfit::expression {
namespace {

/// A double holds each power of ten up to this one exactly.
constexpr int most_decimals = 22;

bool is_exact(Interval number) { return number.lower == number.upper; }

/// The numbers times the least power of ten that makes them all doubles, or else as they are.
Box in_doubles(const std::vector<Exact>& numbers) {
  const auto times = [&](double factor) {
    Box ranges;
    for (const Exact& number : numbers) ranges.push_back((Exact(factor) * number).range());
    return ranges;
  };
  double factor = 1;
  for (int decimals = 0; decimals <= most_decimals; ++decimals, factor *= 10) {
    if (Box ranges = times(factor); std::ranges::all_of(ranges, is_exact)) return ranges;
  }
  return times(1);
}

}  // namespace

std::optional<Constraint> constraint_of(const Expression& g, bool is_equality,
                                        std::size_t parameter_count) {
  const StandardArithmetic standard;
  const std::optional<AffineForm> form = affine_form(g);
  if (!form) return Constraint{compile(g), is_equality};
  std::vector<Exact> numbers(parameter_count + 1);
  for (const auto& [j, coefficient] : form->coefficients)
    numbers.at(j) = evaluate_exactly(coefficient, {}, 0);
  if (form->offset) numbers.back() = evaluate_exactly(form->offset, {}, 0);
  Box ranges = in_doubles(numbers);
  if (!is_bounded(ranges)) return std::nullopt;
  const Interval offset = ranges.back();
  ranges.pop_back();
  return linear_constraint(std::move(ranges), offset, is_equality);
}

Constraint linear_constraint(Box coefficients, Interval offset, bool is_equality) {
  FunctionBuilder builder;
  std::size_t sum = builder.number(offset);
  for (std::size_t j = 0; j < coefficients.size(); ++j) {
    if (coefficients[j] == point(0)) continue;
    const std::size_t factor = builder.number(coefficients[j]);
    const std::size_t term = builder.apply(Operation::multiply, factor, builder.parameter(j));
    sum = builder.apply(Operation::sum, sum, term);
  }
  return {builder.finish(sum), is_equality, std::move(coefficients), offset};
}

std::optional<Limits> limits_of(const Constraint& constraint) {
  const StandardArithmetic standard;
  const Box& coefficients = constraint.coefficients;
  const auto is_used = [](Interval each) { return each != point(0); };
  if (std::ranges::count_if(coefficients, is_used) != 1) return std::nullopt;
  const auto used = std::ranges::find_if(coefficients, is_used);
  if (used->contains(0)) return std::nullopt;
  const Interval edge = divide(negate(constraint.offset), *used);
  if (!edge.is_bounded()) return std::nullopt;
  Interval nearest = edge;
  if (is_exact(*used) && is_exact(constraint.offset)) {
    // Adding zero turns −0 into 0.
    const double quotient = -constraint.offset.lower / used->lower + 0.0;
    const Exact product = Exact::shortest_decimal(quotient) * Exact(used->lower);
    if ((product + Exact(constraint.offset.lower)).is_zero()) nearest = point(quotient);
  }
  const auto side = [&](Interval ends) {
    if (constraint.is_equality) return ends;
    return used->lower > 0 ? Interval{-infinity, ends.upper} : Interval{ends.lower, infinity};
  };
  return Limits{static_cast<std::size_t>(used - coefficients.begin()), side(edge), side(nearest)};
}

}  // namespace hullfit::expression
