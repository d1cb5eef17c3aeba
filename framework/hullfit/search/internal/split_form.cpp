#include "split_form.hpp"

#include <hullfit/expression/function.hpp>

namespace hullfit::search {
namespace {

using expression::Defined;
using expression::FunctionBuilder;
using Step = Function::Step;

constexpr double most_multiplied_power = 32;
constexpr Interval one{1, 1};

std::optional<Interval> folded(const Step& step, const std::vector<Step>& steps) {
  const Step& a = steps[step.first];
  const Step& b = operand_count(step.operation) == 2 ? steps[step.second] : a;
  if (a.operation != Operation::number || b.operation != Operation::number) return std::nullopt;
  Function alone{{a, b, {step.operation, 0, 1}}};
  const expression::Image image = expression::image_of(alone, {});
  if (image.defined != Defined::everywhere || !image.range.is_bounded()) return std::nullopt;
  return image.range;
}

std::size_t whole_power(FunctionBuilder& builder, std::size_t base, int exponent) {
  if (exponent < 0) {
    const std::size_t positive = whole_power(builder, base, -exponent);
    return builder.apply(Operation::divide, builder.number(one), positive);
  }
  if (exponent == 1) return base;
  const std::size_t half = whole_power(builder, base, exponent / 2);
  const std::size_t square = builder.apply(Operation::multiply, half, half);
  return exponent % 2 == 0 ? square : builder.apply(Operation::multiply, square, base);
}

std::size_t add_simplified(FunctionBuilder& builder, const Step& step) {
  if (const auto value = folded(step, builder.steps())) return builder.number(*value);
  if (step.operation != Operation::power) return builder.add(step);
  const Step exponent = builder.steps()[step.second];
  const double value = exponent.number.lower;
  const bool is_small_and_whole = exponent.operation == Operation::number &&
                                  value == exponent.number.upper && value == std::floor(value) &&
                                  value != 0 && std::abs(value) <= most_multiplied_power;
  return is_small_and_whole ? whole_power(builder, step.first, static_cast<int>(value))
                            : builder.add(step);
}

/// Rewrites each step as a fraction whose numerator is affine in the linear parameters.
class Splitter {
 public:
  Splitter(const Function& function, const std::vector<bool>& linear) {
    for (const Step& step : function.steps) parts_.push_back(part_of(step, linear));
  }

  SplitForm finish() {
    const Part& whole = parts_.back();
    std::vector<std::size_t> wanted;
    wanted.reserve(whole.numerator.size() + 1);
    for (const auto& entry : whole.numerator) wanted.push_back(entry.second);
    if (whole.denominator) wanted.push_back(*whole.denominator);
    FunctionBuilder kept;
    for (std::size_t& step : wanted) step = kept.add(builder_.finish(step));
    SplitForm form{.steps = kept.steps()};
    auto place = wanted.begin();
    for (const auto& entry : whole.numerator) {
      if (entry.first == no_parameter) {
        form.offset = *place++;
      } else {
        form.terms.push_back({entry.first, *place++});
      }
    }
    if (whole.denominator) form.denominator = *place;
    return form;
  }

 private:
  static constexpr std::size_t no_parameter = SIZE_MAX;
  /// Coefficients by parameter, and the offset.
  using Sum = std::map<std::size_t, std::size_t>;

  struct Part {
    Sum numerator;
    /// Only one that reads a parameter.
    std::optional<std::size_t> denominator;
    bool reads_parameter = false;

    bool is_plain() const { return numerator.size() == 1 && numerator.contains(no_parameter); }
  };

  std::size_t times(std::size_t a, std::size_t b) {
    const auto is_one = [&](std::size_t step) {
      return builder_.steps()[step].operation == Operation::number &&
             builder_.steps()[step].number == one;
    };
    return is_one(a) ? b : is_one(b) ? a : builder_.apply(Operation::multiply, a, b);
  }

  Sum times(Sum sum, std::optional<std::size_t> factor) {
    if (!factor) return sum;
    for (auto& entry : sum) entry.second = times(entry.second, *factor);
    return sum;
  }

  Sum over(Sum sum, std::optional<std::size_t> divisor) {
    if (!divisor) return sum;
    for (auto& entry : sum)
      entry.second = builder_.apply(Operation::divide, entry.second, *divisor);
    return sum;
  }

  std::size_t value_of(const Part& plain) {
    return over(plain.numerator, plain.denominator).at(no_parameter);
  }

  std::optional<std::size_t> product(std::optional<std::size_t> a, std::optional<std::size_t> b) {
    return a && b ? times(*a, *b) : a ? a : b;
  }

  /// Bringing unlike denominators together would only add products, so such a sum has none.
  Part sum_of(const Part& a, const Part& b) {
    const bool are_alike = a.denominator == b.denominator;
    Part sum{are_alike ? a.numerator : over(a.numerator, a.denominator),
             are_alike ? a.denominator : std::nullopt};
    for (const auto& [key, step] : are_alike ? b.numerator : over(b.numerator, b.denominator)) {
      const auto [entry, is_new] = sum.numerator.try_emplace(key, step);
      if (!is_new) entry->second = builder_.apply(Operation::sum, entry->second, step);
    }
    return sum;
  }

  Part combine(Operation operation, const Part& a, const Part& b) {
    switch (operation) {
      case Operation::sum:
        return sum_of(a, b);
      case Operation::negate: {
        Part negated = a;
        for (auto& entry : negated.numerator)
          entry.second = builder_.apply(operation, entry.second);
        return negated;
      }
      case Operation::multiply:
        return {b.is_plain() ? times(a.numerator, b.numerator.at(no_parameter))
                             : times(b.numerator, a.numerator.at(no_parameter)),
                product(a.denominator, b.denominator)};
      case Operation::divide:
        if (!b.reads_parameter) return {over(a.numerator, value_of(b)), a.denominator};
        return {a.numerator, product(a.denominator, value_of(b))};
      default: {
        const std::size_t first = value_of(a);
        const std::size_t second = operand_count(operation) == 2 ? value_of(b) : 0;
        return {{{no_parameter, builder_.apply(operation, first, second)}}};
      }
    }
  }

  Part part_of(const Step& step, const std::vector<bool>& linear) {
    const bool is_parameter = step.operation == Operation::parameter;
    if (is_parameter && linear[step.first]) return {{{step.first, builder_.number(one)}}, {}, true};
    if (operand_count(step.operation) == 0)
      return {{{no_parameter, builder_.add(step)}}, {}, is_parameter};
    const Part& a = parts_[step.first];
    const Part& b = operand_count(step.operation) == 2 ? parts_[step.second] : a;
    Part part = combine(step.operation, a, b);
    part.reads_parameter = a.reads_parameter || b.reads_parameter;
    return part;
  }

  FunctionBuilder builder_;
  std::vector<Part> parts_;
};

}  // namespace

Function simplified(const Function& function) {
  FunctionBuilder builder;
  std::vector<std::size_t> places;
  places.reserve(function.steps.size());
  for (Step step : function.steps) {
    const std::size_t operands = operand_count(step.operation);
    if (operands > 0) step.first = places[step.first];
    if (operands > 1) step.second = places[step.second];
    places.push_back(operands == 0 ? builder.add(step) : add_simplified(builder, step));
  }
  return builder.finish(places.back());
}

SplitForm split(const Function& function, const std::vector<bool>& linear) {
  return Splitter(function, linear).finish();
}

}  // namespace hullfit::search
