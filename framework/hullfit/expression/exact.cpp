#include <array>
#include <charconv>
#include <hullfit/expression/exact.hpp>
#include <numbers>
#include <optional>

#include "internal/rational.hpp"

namespace hullfit::expression {
namespace {

using Terms = Exact::Terms;

/// A power that would be longer than this becomes an unknown, which keeps the work bounded.
constexpr double most_power_bits = 1 << 14;

Interval range_of(const Terms& a) {
  Interval range = expression::range_of(a.rational);
  for (const auto& [name, multiple] : a.multiples)
    range = add(range, multiply(expression::range_of(multiple.factor), multiple.range));
  return range;
}

/// Equal spellings mean equal numbers.
std::string spelling(const Terms& a) {
  std::string text = "(" + a.rational.get_str();
  for (const auto& [name, multiple] : a.multiples)
    text += "+" + multiple.factor.get_str() + "*" + name;
  return text + ")";
}

Terms named(std::string name, Interval range, Defined defined) {
  Terms result{.defined = defined};
  if (range.lower == range.upper) {
    result.rational = range.lower;
  } else {
    result.multiples.emplace(std::move(name), Terms::Multiple{1, range});
  }
  return result;
}

Terms times(Terms a, const Rational& factor) {
  if (factor == 0) a.multiples.clear();
  a.rational *= factor;
  for (auto& entry : a.multiples) entry.second.factor *= factor;
  return a;
}

Terms plus(Terms a, const Terms& b) {
  a.rational += b.rational;
  for (const auto& [name, multiple] : b.multiples) {
    const auto [entry, is_new] = a.multiples.emplace(name, multiple);
    if (!is_new) entry->second.factor += multiple.factor;
    if (entry->second.factor == 0) a.multiples.erase(entry);
  }
  return a;
}

/// Nothing if rounding hides it.
std::optional<int> sign_of(const Terms& a) {
  if (a.is_rational()) return sgn(a.rational);
  const Interval range = range_of(a);
  return range.contains(0) ? std::nullopt : std::optional(range.lower > 0 ? 1 : -1);
}

std::optional<Terms> whole_power(const Terms& base, const Rational& exponent) {
  if (exponent == 1) return base;
  if (!base.is_rational() || exponent.get_den() != 1 || (exponent < 0 && base.rational == 0))
    return std::nullopt;
  const Rational root = exponent < 0 ? Rational(1 / base.rational) : base.rational;
  const double size = expression::range_of(Rational(abs(exponent))).upper;
  const std::size_t bits =
      mpz_sizeinbase(root.get_num_mpz_t(), 2) + mpz_sizeinbase(root.get_den_mpz_t(), 2);
  if (size * static_cast<double>(bits) > most_power_bits) return std::nullopt;
  Terms result;
  const auto count = static_cast<unsigned long>(size);
  mpz_pow_ui(result.rational.get_num_mpz_t(), root.get_num_mpz_t(), count);
  mpz_pow_ui(result.rational.get_den_mpz_t(), root.get_den_mpz_t(), count);
  return result;
}

std::optional<Terms> without_new_unknown(Operation operation, const Terms& a) {
  if (operation == Operation::sum) return a;
  if (operation == Operation::negate) return times(a, -1);
  if (operation != Operation::abs && operation != Operation::sign) return std::nullopt;
  const std::optional<int> sign = sign_of(a);
  if (!sign) return std::nullopt;
  return operation == Operation::abs ? times(a, *sign) : Terms{*sign};
}

std::optional<Terms> without_new_unknown(Operation operation, const Terms& a, const Terms& b) {
  switch (operation) {
    case Operation::sum:
      return plus(a, b);
    case Operation::multiply:
      if (a.is_rational()) return times(b, a.rational);
      if (b.is_rational()) return times(a, b.rational);
      break;
    case Operation::divide:
      if (b.is_rational() && b.rational != 0) return times(a, 1 / b.rational);
      break;
    case Operation::power:
      if (b.is_rational()) return whole_power(a, b.rational);
      break;
    default:
      if (const std::optional<int> sign = sign_of(plus(times(b, -1), a)))
        return (operation == Operation::min) == (*sign < 0) ? a : b;
  }
  return std::nullopt;
}

std::string name_of(Operation operation) {
  return "f" + std::to_string(static_cast<int>(operation));
}

/// A product or quotient with its operands' rational factors taken out, so that 2x·z and x·2z
/// share an unknown.
Terms unknown_of(Operation operation, Terms a, Terms b) {
  Rational factor = 1;
  const auto take_factor = [](Terms& each) {
    Rational own = each.is_rational() ? each.rational : each.multiples.begin()->second.factor;
    if (own == 0) own = 1;
    each = times(std::move(each), 1 / own);
    return own;
  };
  if (operation == Operation::multiply || operation == Operation::divide) {
    factor = take_factor(a);
    const Rational other = take_factor(b);
    factor *= operation == Operation::multiply ? other : Rational(1 / other);
  }
  std::string first = spelling(a);
  std::string second = spelling(b);
  if (operation == Operation::multiply && second < first) std::swap(first, second);
  return times(
      named(name_of(operation) + first + second, apply(operation, range_of(a), range_of(b)),
            where_defined(operation, range_of(a), range_of(b))),
      factor);
}

std::string shortest_text(double value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value,
                                     std::chars_format::scientific)
                           .ptr};
}

void inherit_doubts(Terms& result, const Terms& operand) {
  result.defined = std::max(result.defined, operand.defined);
  result.undecided = result.undecided || operand.undecided;
}

}  // namespace

Interval range_of(const Rational& number) {
  constexpr double largest = std::numeric_limits<double>::max();
  const double toward_zero = std::clamp(number.get_d(), -largest, largest);
  const int side = cmp(number, toward_zero);
  return {side < 0 ? std::nextafter(toward_zero, -infinity) : toward_zero,
          side > 0 ? std::nextafter(toward_zero, infinity) : toward_zero};
}

Exact::Exact(Terms terms) : terms_(std::make_shared<const Terms>(std::move(terms))) {}

Exact::Exact(double value) : Exact(Terms{value}) {}

Exact Exact::decimal(std::string_view text) {
  const std::size_t mark = std::min(text.find_first_of("eE"), text.size());
  std::string digits(text.substr(0, mark));
  long exponent = 0;
  if (mark < text.size()) {
    const std::string_view written = text.substr(mark + (text[mark + 1] == '+' ? 2 : 1));
    std::from_chars(std::to_address(written.begin()), std::to_address(written.end()), exponent);
  }
  if (const std::size_t dot = digits.find('.'); dot != std::string::npos) {
    digits.erase(dot, 1);
    exponent -= static_cast<long>(digits.size() - dot);
  }
  std::erase(digits, '+');
  Terms result{mpz_class(digits, 10)};
  if (result.rational == 0) return Exact();
  mpz_class scale;
  mpz_ui_pow_ui(scale.get_mpz_t(), 10, static_cast<unsigned long>(std::abs(exponent)));
  if (exponent < 0) {
    result.rational /= scale;
  } else {
    result.rational *= scale;
  }
  return Exact(std::move(result));
}

Exact Exact::shortest_decimal(double value) { return decimal(shortest_text(value)); }

bool is_short_decimal(double value) {
  // The digits and a point come before the exponent.
  return shortest_text(std::abs(value)).find('e') <= std::numeric_limits<double>::digits10 + 1;
}

Exact Exact::unknown(std::string name, Interval range) {
  return Exact(named("[" + std::move(name) + "]", range, Defined::everywhere));
}

bool Exact::is_zero() const {
  return terms_->is_rational() && terms_->rational == 0 && terms_->defined == Defined::everywhere;
}

Interval Exact::range() const {
  return terms_->defined == Defined::nowhere ? Interval{} : range_of(*terms_);
}

Ball Exact::approximate() const {
  const Interval ends = range();
  Ball result = Ball::of(ends, terms_->defined);
  result.undecided = result.undecided || terms_->undecided;
  if (!terms_->is_rational() || !ends.is_bounded() || result.error == 0) return result;
  const Rational above = ends.upper - terms_->rational;
  const Rational below = terms_->rational - ends.lower;
  result.value = above < below ? ends.upper : ends.lower;
  result.error = range_of(std::min(above, below)).upper;
  return result;
}

Exact apply(Operation operation, const Exact& a) {
  std::optional<Terms> result = without_new_unknown(operation, a.terms());
  if (!result) {
    const Interval range = range_of(a.terms());
    result = named(name_of(operation) + spelling(a.terms()), apply(operation, range),
                   where_defined(operation, range));
    result->undecided = may_jump(operation, range);
  }
  inherit_doubts(*result, a.terms());
  return Exact(std::move(*result));
}

Exact apply(Operation operation, const Exact& a, const Exact& b) {
  std::optional<Terms> result = without_new_unknown(operation, a.terms(), b.terms());
  if (!result) result = unknown_of(operation, a.terms(), b.terms());
  inherit_doubts(*result, a.terms());
  inherit_doubts(*result, b.terms());
  return Exact(std::move(*result));
}

Exact exact_number(const Node& leaf) {
  if (leaf.error == 0) return Exact(leaf.number);
  if (leaf.name == "pi") return Exact::unknown("pi", {std::numbers::pi, next_up(std::numbers::pi)});
  return Exact::decimal(leaf.name);
}

}  // namespace hullfit::expression
