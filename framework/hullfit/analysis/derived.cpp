#include <fmt/core.h>

#include <hullfit/analysis/derived.hpp>
#include <hullfit/model/interval_arithmetic.hpp>
#include <hullfit/text/names.hpp>

namespace hullfit::analysis {
using namespace model;
namespace {

constexpr Interval zero{0, 0};
constexpr Interval one{1, 1};

/// The coefficient of each parameter, then the constant.
using Affine = std::vector<Interval>;

bool is_constant(const Affine& form) {
  return std::all_of(form.begin(), form.end() - 1, [](Interval each) { return each == zero; });
}

Affine times(Affine form, Interval factor) {
  for (Interval& each : form) each = multiply(each, factor);
  return form;
}

Affine plus(Affine a, const Affine& b) {
  for (std::size_t j = 0; j < a.size(); ++j) a[j] = add(a[j], b[j]);
  return a;
}

std::optional<Affine> product(const Affine& a, const Affine& b) {
  if (is_constant(a)) return times(b, a.back());
  if (is_constant(b)) return times(a, b.back());
  return std::nullopt;
}

struct Ratio {
  Affine numerator;
  Affine denominator;
};

std::optional<Ratio> combine_ratios(Operation operation, const Ratio& a, Ratio b) {
  if (operation == Operation::divide) std::swap(b.numerator, b.denominator);
  if (operation == Operation::sum && a.denominator == b.denominator) {
    return Ratio{plus(a.numerator, b.numerator), a.denominator};
  }
  const auto denominator = product(a.denominator, b.denominator);
  auto numerator = product(a.numerator, operation == Operation::sum ? b.denominator : b.numerator);
  if (numerator && operation == Operation::sum) {
    const auto other = product(b.numerator, a.denominator);
    numerator = other ? std::optional(plus(*numerator, *other)) : std::nullopt;
  }
  if (!numerator || !denominator) return std::nullopt;
  return Ratio{*numerator, *denominator};
}

class Bounder {
 public:
  explicit Bounder(const Set& set) : set_(set) {}

  Interval bound(const Expression& expression) const {
    if (mentions(expression, Operation::parameter)) {
      if (const auto ratio = as_ratio(expression)) return bound(*ratio);
    }
    return combine(*expression, [&](const Expression& operand) { return bound(operand); });
  }

 private:
  Affine constant(Interval value) const {
    Affine form(set_.dimension() + 1, zero);
    form.back() = value;
    return form;
  }

  std::optional<Ratio> as_ratio(const Expression& expression) const {
    const Node& node = *expression;
    if (!mentions(expression, Operation::parameter))
      return Ratio{constant(bound(expression)), constant(one)};
    if (node.operation == Operation::parameter) {
      Ratio ratio{constant(zero), constant(one)};
      ratio.numerator[node.index] = one;
      return ratio;
    }
    std::optional<Ratio> ratio = as_ratio(node.operands.front());
    if (!ratio) return std::nullopt;
    switch (node.operation) {
      case Operation::negate:
        return Ratio{times(ratio->numerator, negate(one)), ratio->denominator};
      case Operation::sum:
      case Operation::multiply:
      case Operation::divide:
        for (std::size_t i = 1; ratio && i < node.operands.size(); ++i) {
          const std::optional<Ratio> next = as_ratio(node.operands[i]);
          ratio = next ? combine_ratios(node.operation, *ratio, *next) : std::nullopt;
        }
        return ratio;
      default:
        return std::nullopt;
    }
  }

  double upper_bound(const Affine& form) const {
    if (!std::all_of(form.begin(), form.end(), [](Interval each) { return each.is_bounded(); }))
      return infinity;
    Vector direction;
    Interval rest = form.back();
    for (std::size_t j = 0; j < set_.dimension(); ++j) {
      direction.push_back(form[j].midpoint());
      rest = add(rest, multiply(add(form[j], {-direction[j], -direction[j]}), set_.bounds()[j]));
    }
    const double support = is_constant(form) ? 0 : set_.support(direction);
    return add(rest, {support, support}).upper;
  }

  Interval bound(const Affine& form) const {
    return {-upper_bound(times(form, negate(one))), upper_bound(form)};
  }

  /// For a positive denominator, the ratio is at most t if numerator − t·denominator is at most 0.
  /// `outer` holds the ratio. Bisection is on a double's bits, which also spans infinite ranges.
  double upper_bound(const Ratio& ratio, Interval outer) const {
    const auto holds = [&](double t) {
      return upper_bound(plus(ratio.numerator, times(ratio.denominator, {-t, -t}))) <= 0;
    };
    const auto to_order = [](double value) {
      const auto size = std::bit_cast<std::int64_t>(std::min(std::abs(value), 1e100));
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

  Interval bound(Ratio ratio) const {
    const Interval denominator = bound(ratio.denominator);
    const Interval outer = divide(bound(ratio.numerator), denominator);
    if (denominator.contains(0) || is_constant(ratio.denominator) || is_constant(ratio.numerator))
      return outer;
    if (denominator.upper < 0)
      ratio = {times(ratio.numerator, negate(one)), times(ratio.denominator, negate(one))};
    return {-upper_bound({times(ratio.numerator, negate(one)), ratio.denominator}, negate(outer)),
            upper_bound(ratio, outer)};
  }

  const Set& set_;
};

}  // namespace

Derived::Derived(const Named<Source>& definition, const std::vector<std::string>& parameters)
    : name_(definition.name.text) {
  const Source& source = definition.entry;
  expression_ = resolve_names(parse_expression(source), [&](Node& node) {
    const auto found = std::find(parameters.begin(), parameters.end(), node.name);
    if (node.lag > 0) source.fail("a derived quantity cannot have a lag");
    if (found != parameters.end()) {
      node.operation = Operation::parameter;
      node.index = static_cast<std::size_t>(found - parameters.begin());
    } else if (!resolve_constant(node)) {
      source.fail(fmt::format("'{}' is not a parameter; {}", node.name,
                              text::suggest(node.name, parameters)));
    }
  });
}

Interval Derived::over(const Set& set) const { return Bounder(set).bound(expression_); }

}  // namespace hullfit::analysis
