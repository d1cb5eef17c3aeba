#include <fmt/core.h>

#include <hullfit/analysis/derived.hpp>
#include <hullfit/analysis/direction_rounding.hpp>
#include <hullfit/expression/evaluate.hpp>
#include <hullfit/expression/function.hpp>
#include <hullfit/model/of_parameters.hpp>
#include <hullfit/model/samples.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/search/range.hpp>
#include <hullfit/search/set_task.hpp>

#include "internal/ratio.hpp"

namespace hullfit::analysis {

using namespace expression;

namespace {

class Bounder {
 public:
  explicit Bounder(const Set& set) : set_(set), directions_(set) {}

  Interval bound(const Expression& expression) {
    return evaluate<Interval>(expression, [&](const Expression& part) {
      const std::optional<Ratio> ratio = as_ratio(part);
      return ratio ? std::optional(bound(*ratio)) : std::nullopt;
    });
  }

 private:
  double upper_bound(const Affine& form) {
    const Interval constant = form.constant.range();
    if (form.coefficients.empty()) return constant.upper;
    Vector direction(set_.dimension());
    Vector errors = direction;
    Vector spreads = direction;
    for (const auto& [j, coefficient] : form.coefficients) {
      const Ball ball = coefficient.approximate();
      if (!(ball.error < infinity)) return infinity;
      direction[j] = ball.value;
      errors[j] = ball.error;
    }
    const double allowance = directions_.absorb(direction, errors, spreads, [&](std::size_t j) {
      return form.coefficients.contains(j) ? form.coefficients.at(j) : Exact();
    });
    const double support = spreads == Vector(spreads.size()) ? set_.support(direction)
                                                             : set_.range(direction, spreads).upper;
    return add_upward(add_upward(constant.upper, allowance), support);
  }

  Interval bound(const Affine& form) { return {-upper_bound(-form), upper_bound(form)}; }

  /// For a positive denominator, the ratio is at most t if numerator − t·denominator is at most 0.
  /// `outer` holds the ratio. Bisection is on a double's bits, which also spans infinite ranges.
  double upper_bound(const Ratio& ratio, Interval outer) {
    const auto holds = [&](double t) {
      return upper_bound(ratio.numerator + Exact(-t) * ratio.denominator) <= 0;
    };
    const auto to_order = [](double value) {
      const auto size =
          std::bit_cast<std::int64_t>(std::min(std::abs(value), model::largest_value));
      return value < 0 ? -size : size;
    };
    std::int64_t low = to_order(outer.lower);
    std::int64_t high = to_order(outer.upper);
    double best = outer.upper;
    while (high > low + 4) {
      const std::int64_t middle = low / 2 + high / 2;
      const double t =
          std::copysign(std::bit_cast<double>(std::abs(middle)), static_cast<double>(middle));
      const bool is_upper = holds(t);
      (is_upper ? high : low) = middle;
      if (is_upper) best = t;
    }
    return best;
  }

  Interval bound(Ratio ratio) {
    const Interval denominator = bound(ratio.denominator);
    const Interval outer = divide(bound(ratio.numerator), denominator);
    if (denominator.contains(0) || ratio.denominator.coefficients.empty() ||
        ratio.numerator.coefficients.empty()) {
      return outer;
    }
    if (denominator.upper < 0) ratio = {-ratio.numerator, -ratio.denominator};
    return {-upper_bound({-ratio.numerator, ratio.denominator}, negate(outer)),
            upper_bound(ratio, outer)};
  }

  const Set& set_;
  DirectionRounding directions_;
};

/// How many largest parts that are ratios of affine forms read a parameter.
std::size_t count_ratios(const Expression& part) {
  if (!mentions(part, Operation::parameter)) return 0;
  if (as_ratio(part)) return 1;
  std::size_t count = 0;
  for (const Expression& operand : part->operands) count += count_ratios(operand);
  return count;
}

/// The outermost operation that turns what it is given into an unbounded result.
Derived::Cause cause_in(const Expression& part, Bounder& bounder, const Source& source) {
  const Node& node = *part;
  if (node.operation == Operation::parameter)
    return {fmt::format("the parameter {} has no finite bound", text_of(part, source))};
  Box ranges;
  for (const Expression& operand : node.operands) ranges.push_back(bounder.bound(operand));
  const auto blame = [&](std::string_view role, std::size_t operand, std::string_view fault) {
    return fmt::format("{} {} {}: over the set it runs from about {:.4g} to {:.4g}", role,
                       text_of(node.operands[operand], source), fault, ranges[operand].lower,
                       ranges[operand].upper);
  };
  const Operation operation = node.operation;
  if (operation == Operation::divide && ranges[1].contains(0))
    return {blame("its denominator", 1, "can be zero"), ranges[1].is_bounded()};
  if (operation == Operation::power && ranges[0].contains(0) && ranges[1].lower < 0)
    return {blame("the base", 0, "of a negative power can be zero"), ranges[0].is_bounded()};
  if ((operation == Operation::log || operation == Operation::log10) && ranges[0].lower <= 0)
    return {blame("the logarithm's argument", 0, "can be zero or less")};
  for (std::size_t i = 0; i < ranges.size(); ++i) {
    if (!ranges[i].is_bounded()) return cause_in(node.operands[i], bounder, source);
  }
  if (operation == Operation::tan) return {blame("the tangent's argument", 0, "can reach a pole")};
  if ((operation == Operation::sqrt || operation == Operation::power) && ranges[0].lower < 0)
    return {blame("the base", 0, "of a root or a power can be negative")};
  return {fmt::format("{} can be too large for a number", text_of(part, source))};
}

}  // namespace

Derived::Derived(const model::Named<Source>& definition, const model::Model& model)
    : name_(definition.name.text),
      source_(definition.entry),
      expression_(bind_to_parameters(source_, model, "a derived quantity")) {}

Derived::Derived(const model::Named<Source>& definition, const std::vector<std::string>& parameters)
    : Derived(definition, model::Model{.parameters = parameters}) {}

Derived::Bound Derived::bound(const Set& set, const Context& context) const {
  const StandardArithmetic standard;
  const FeasibleCells* feasible = search::feasible_cells_of(set);
  search::RangeOptions options;
  if (feasible == nullptr || feasible->has_sharp_support || !is_bounded(set.bounds()))
    options.known = Bounder(set).bound(expression_);
  // Over a convex set a ratio takes every value between its ends, and a function of it likewise.
  if (feasible == nullptr ? count_ratios(expression_) < 2
                          : feasible->has_sharp_support && as_ratio(expression_))
    return {options.known};

  const search::FunctionRange found =
      search::range_over(set, compile(expression_), options, context);
  if (found.outer.is_empty()) return {};
  if (found.gap() <= options.tolerance) return {found.outer};
  const std::string known =
      found.attained.is_empty()
          ? "none of its values could be confirmed"
          : fmt::format(
                "only its values from {:.6g} to {:.6g} are confirmed, so up to {:.0f}% of it may "
                "be too much",
                found.attained.lower, found.attained.upper, std::ceil(100 * found.gap()));
  return {found.outer, fmt::format("The range of {} is an outer bound: {}.", name_, known)};
}

double Derived::at(VectorView point) const {
  const StandardArithmetic standard;
  const auto value = evaluate_from_leaves<Interval>(expression_, [&](const Node& leaf) {
    return expression::point(leaf.operation == Operation::parameter ? point[leaf.index]
                                                                    : leaf.number);
  });
  return value.is_bounded() ? value.midpoint() : std::nan("");
}

Derived::Cause Derived::why_unbounded(const Set& set) const {
  const StandardArithmetic standard;
  Bounder bounder(set);
  return cause_in(expression_, bounder, source_);
}

}  // namespace hullfit::analysis
