#include "affine_arithmetic.hpp"

#include "quick_interval.hpp"

namespace hullfit::search {
namespace {

using expression::Defined;
using expression::negate;

constexpr std::size_t scratch_count = 3;
/// glibc documents at most 2 units in the last place for its functions; this allows 4 or more.
constexpr double library_roundings = 8;
/// Covers the dozen operations and library calls behind one form, relative to their sizes.
constexpr double form_rounding = 32 * unit_roundoff;
/// Covers whatever underflows in them.
constexpr double form_underflow = 1e-300;
/// exp of anything within this is a usual number, and of anything below its negative a tiny one.
constexpr double most_usual_exponent = 345;
constexpr double tiny_exponential = 1e-149;
/// Over so narrow a range, the slope at the middle is as good as the chord's.
constexpr double narrow = 0.25;
/// Over a range narrower still, exp(w) ≤ 1 + 2w spares a call.
constexpr double hairline = 1e-9;

/// A function near a point: its value and slope there, and its second derivative all around.
struct Taylor {
  double value;
  double slope;
  Interval curvature;
};

Taylor taylor_of(Operation operation, double x, Interval around, Interval range) {
  const auto twice = [](Interval a) { return Interval{2 * a.lower, 2 * a.upper}; };
  switch (operation) {
    case Operation::sin:
      return {std::sin(x), std::cos(x), negate(range)};
    case Operation::cos:
      return {std::cos(x), -std::sin(x), negate(range)};
    case Operation::tan: {
      const double value = std::tan(x);
      return {value, 1 + value * value,
              twice(quick::multiply(range, quick::add({1, 1}, quick::square(range))))};
    }
    case Operation::tanh: {
      const double value = std::tanh(x);
      return {value, 1 - value * value,
              twice(quick::multiply(range, quick::add({-1, -1}, quick::square(range))))};
    }
    default: {
      constexpr Interval atan_curvatures{-0.65, 0.65};
      const Interval slope = quick::reciprocal(quick::add({1, 1}, quick::square(around)));
      return {
          std::atan(x), 1 / (1 + x * x),
          intersect(twice(quick::multiply(negate(around), quick::square(slope))), atan_curvatures)};
    }
  }
}

}  // namespace

AffineArithmetic::AffineArithmetic(std::vector<Function::Step> steps,
                                   std::vector<std::size_t> parameter_symbols,
                                   std::vector<std::size_t> input_symbols, std::size_t symbol_count)
    : steps_(std::move(steps)),
      parameter_symbols_(std::move(parameter_symbols)),
      input_symbols_(std::move(input_symbols)),
      symbol_count_(symbol_count),
      slopes_((steps_.size() + scratch_count) * symbol_count),
      forms_(steps_.size() + scratch_count) {
  for (std::size_t i = 0; i < forms_.size(); ++i)
    forms_[i].slopes = slopes_.data() + i * symbol_count;
  std::vector<bool> reads_input;
  for (const Function::Step& step : steps_) {
    const std::size_t operands = operand_count(step.operation);
    const bool reads = step.operation == Operation::column ||
                       (operands > 0 && reads_input[step.first]) ||
                       (operands > 1 && reads_input[step.second]);
    (reads ? row_steps_ : box_steps_).push_back(reads_input.size());
    reads_input.push_back(reads);
  }
}

void AffineArithmetic::set_parameters(std::span<const Interval> box) {
  defined_ = Defined::everywhere;
  run(box_steps_, box, parameter_symbols_);
  box_defined_ = defined_;
}

Defined AffineArithmetic::evaluate(std::span<const Interval> inputs) {
  defined_ = box_defined_;
  run(row_steps_, inputs, input_symbols_);
  return defined_;
}

void AffineArithmetic::run(const std::vector<std::size_t>& steps, std::span<const Interval> leaves,
                           const std::vector<std::size_t>& symbols) {
  for (const std::size_t i : steps) {
    const Function::Step& step = steps_[i];
    Form& out = forms_[i];
    if (step.operation == Operation::number) {
      set_flat(out, step.number);
    } else if (operand_count(step.operation) == 0) {
      set_leaf(out, leaves[step.first], symbol_count_ == 0 ? no_symbol : symbols[step.first]);
    } else if (operand_count(step.operation) == 1) {
      apply(step.operation, out, forms_[step.first]);
    } else {
      apply(step.operation, out, forms_[step.first], forms_[step.second]);
    }
  }
}

void AffineArithmetic::set_flat(Form& out, Interval range) const {
  out.range = range;
  if (symbol_count_ == 0) return;
  for (std::size_t j = 0; j < symbol_count_; ++j) out.slopes[j] = 0;
  out.center = range.is_bounded() ? range.midpoint() : 0;
  out.radius = quick::radius_about(range, out.center);
  out.size = std::abs(out.center) + out.radius;
}

void AffineArithmetic::set_leaf(Form& out, Interval range, std::size_t symbol) const {
  set_flat(out, range);
  if (symbol == no_symbol) return;
  out.slopes[symbol] = out.radius;
  out.radius = 0;
}

void AffineArithmetic::set_sum(Form& out, Interval range, double p, const Form& a, double q,
                               const Form& b, Interval rest) const {
  if (symbol_count_ == 0) {
    out.range = range;
    return;
  }
  const double size = std::abs(p) * a.size + std::abs(q) * b.size + rest.magnitude();
  if (!(size < quick::most_usual)) return set_flat(out, range);
  double spread = 0;
  for (std::size_t j = 0; j < symbol_count_; ++j) {
    out.slopes[j] = p * a.slopes[j] + q * b.slopes[j];
    spread += std::abs(out.slopes[j]);
  }
  out.center = p * a.center + q * b.center + (rest.lower + rest.upper) / 2;
  out.radius = std::abs(p) * a.radius + std::abs(q) * b.radius + rest.width() / 2 +
               form_rounding * size + form_underflow;
  out.size = std::abs(out.center) + spread + out.radius;
  const double reach =
      spread + out.radius + static_cast<double>(symbol_count_ + 4) * unit_roundoff * out.size;
  out.range = intersect(range, {out.center - reach, out.center + reach});
  // The two can miss each other only where the quantity has no value, and then either will do.
  if (out.range.is_empty()) out.range = range;
  if (2 * out.radius >= out.range.width()) set_flat(out, out.range);
}

void AffineArithmetic::set_curve(Form& out, Interval range, const Form& a, double slope, At lower,
                                 At turn, At upper) const {
  Interval rest = empty_interval;
  double size = 0;
  for (const At at : {lower, turn, upper}) {
    const double off_line = at.value - slope * at.x;
    rest = hull(rest, {off_line, off_line});
    size = std::max(size, std::abs(at.value) + std::abs(slope * at.x));
  }
  const double error = form_rounding * size;
  set_sum(out, range, slope, a, 0, a, {rest.lower - error, rest.upper + error});
}

void AffineArithmetic::set_copy(Form& out, const Form& a, double sign) const {
  out = {sign > 0 ? a.range : negate(a.range), sign * a.center, a.radius, a.size, out.slopes};
  for (std::size_t j = 0; j < symbol_count_; ++j) out.slopes[j] = sign * a.slopes[j];
}

void AffineArithmetic::apply_flat(Operation operation, Form& out, const Form& a) {
  note(expression::where_defined(operation, a.range));
  set_flat(out, expression::apply(operation, a.range));
}

void AffineArithmetic::apply(Operation operation, Form& out, const Form& a) {
  switch (operation) {
    case Operation::negate:
      return set_copy(out, a, -1);
    case Operation::abs:
      return absolute(out, a);
    case Operation::sqrt:
      return root(out, a);
    case Operation::exp:
      return exponential(out, a);
    case Operation::log:
      return logarithm(out, a);
    case Operation::log10:
      logarithm(scratch(0), a);
      set_flat(scratch(1), quick::reciprocal(expression::apply(Operation::log, {10, 10})));
      return multiply(out, scratch(0), scratch(1));
    case Operation::sin:
    case Operation::cos:
    case Operation::tan:
    case Operation::tanh:
    case Operation::atan:
      return by_taylor(operation, out, a);
    default:
      return apply_flat(operation, out, a);
  }
}

void AffineArithmetic::apply(Operation operation, Form& out, const Form& a, const Form& b) {
  switch (operation) {
    case Operation::sum:
      return set_sum(out, quick::add(a.range, b.range), 1, a, 1, b, {0, 0});
    case Operation::multiply:
      return &a == &b ? square(out, a) : multiply(out, a, b);
    case Operation::divide:
      reciprocal(scratch(0), b);
      return multiply(out, a, scratch(0));
    case Operation::power:
      return power(out, a, b);
    default:
      return extreme(operation, out, a, b);
  }
}

// a·b = q·a + p·b − p·q + (a − p)(b − q), where p and q are the middles of their ranges.
void AffineArithmetic::multiply(Form& out, const Form& a, const Form& b) const {
  const Interval range = quick::multiply(a.range, b.range);
  if (symbol_count_ == 0 || !quick::is_usual(a.range) || !quick::is_usual(b.range))
    return set_flat(out, range);
  const double p = a.range.midpoint();
  const double q = b.range.midpoint();
  const double reach = quick::radius_about(a.range, p) * quick::radius_about(b.range, q);
  set_sum(out, range, q, a, p, b, {-p * q - reach, -p * q + reach});
}

void AffineArithmetic::square(Form& out, const Form& a) const {
  const Interval range = quick::square(a.range);
  if (symbol_count_ == 0 || !quick::is_usual(a.range)) return set_flat(out, range);
  const auto at = [](double x) { return At{x, x * x}; };
  const double middle = a.range.midpoint();
  set_curve(out, range, a, 2 * middle, at(a.range.lower), at(middle), at(a.range.upper));
}

void AffineArithmetic::reciprocal(Form& out, const Form& a) {
  const Interval range = quick::reciprocal(a.range);
  const auto [lower, upper] = a.range;
  if (!quick::is_usual_and_positive(lower > 0 ? a.range : negate(a.range))) {
    note(expression::where_defined(Operation::divide, {1, 1}, a.range));
    return set_flat(out, range);
  }
  if (symbol_count_ == 0) return set_flat(out, range);
  const auto at = [](double x) { return At{x, 1 / x}; };
  set_curve(out, range, a, -1 / (lower * upper), at(lower),
            at(std::copysign(std::sqrt(lower * upper), lower)), at(upper));
}

void AffineArithmetic::absolute(Form& out, const Form& a) const {
  const auto [lower, upper] = a.range;
  if (lower >= 0 || upper <= 0) return set_copy(out, a, lower >= 0 ? 1 : -1);
  const Interval range{0, a.range.magnitude()};
  if (!quick::is_usual(a.range)) return set_flat(out, range);
  set_curve(out, range, a, (upper + lower) / (upper - lower), {lower, -lower}, {0, 0},
            {upper, upper});
}

void AffineArithmetic::root(Form& out, const Form& a) {
  const double lower = std::max(a.range.lower, 0.0);
  const double upper = a.range.upper;
  if (!quick::is_usual_and_positive({upper, upper})) return apply_flat(Operation::sqrt, out, a);
  if (a.range.lower < 0) note(Defined::in_doubt);
  const At first{lower, std::sqrt(lower)};
  const At last{upper, std::sqrt(upper)};
  const double turn = (first.value + last.value) / 2;
  set_curve(out, quick::widened(first.value, last.value), a, 0.5 / turn, first, {turn * turn, turn},
            last);
}

void AffineArithmetic::exponential(Form& out, const Form& a) {
  const auto [lower, upper] = a.range;
  if (lower == 0 && upper == 0) return set_flat(out, {1, 1});
  if (upper < -most_usual_exponent) return set_flat(out, {0, tiny_exponential});
  if (upper > most_usual_exponent) return apply_flat(Operation::exp, out, a);
  const double last = std::exp(upper);
  if (lower < -most_usual_exponent)
    return set_flat(out, quick::widened(0, last, library_roundings));
  const double width = upper - lower;
  if (symbol_count_ == 0 && width < hairline)
    return set_flat(out, quick::widened(last * (1 - 2 * width), last, library_roundings + 2));
  const double first = std::exp(lower);
  const Interval range = quick::widened(first, last, library_roundings);
  if (symbol_count_ == 0) return set_flat(out, range);
  const double slope = width < narrow ? std::sqrt(first * last) : (last - first) / width;
  const double turn = width < narrow ? a.range.midpoint() : std::log(slope);
  set_curve(out, range, a, slope, {lower, first}, {turn, slope}, {upper, last});
}

void AffineArithmetic::logarithm(Form& out, const Form& a) {
  if (!quick::is_usual_and_positive(a.range)) return apply_flat(Operation::log, out, a);
  const auto at = [](double x) { return At{x, std::log(x)}; };
  const At first = at(a.range.lower);
  const At last = at(a.range.upper);
  const Interval range = quick::widened(first.value, last.value, library_roundings);
  if (symbol_count_ == 0) return set_flat(out, range);
  const double rise = last.value - first.value;
  const double turn = rise < narrow ? a.range.midpoint() : a.range.width() / rise;
  set_curve(out, range, a, 1 / turn, first, at(turn), last);
}

void AffineArithmetic::by_taylor(Operation operation, Form& out, const Form& a) {
  apply_flat(operation, out, a);
  const Interval range = out.range;
  if (symbol_count_ == 0 || !quick::is_usual(a.range) || !quick::is_usual(range)) return;
  const double middle = a.range.midpoint();
  const double radius = quick::radius_about(a.range, middle);
  const Taylor near = taylor_of(operation, middle, a.range, range);
  const Interval bend = quick::multiply(near.curvature, {0, radius * radius / 2});
  const double on_line = near.value - near.slope * middle;
  const double error =
      form_rounding * (std::abs(near.value) + std::abs(near.slope) * a.range.magnitude() + radius +
                       bend.magnitude());
  set_sum(out, range, near.slope, a, 0, a,
          {on_line + bend.lower - error, on_line + bend.upper + error});
}

void AffineArithmetic::power(Form& out, const Form& a, const Form& b) {
  if (!quick::is_usual_and_positive(a.range)) {
    note(expression::where_defined(Operation::power, a.range, b.range));
    return set_flat(out, expression::apply(Operation::power, a.range, b.range));
  }
  logarithm(scratch(0), a);
  multiply(scratch(1), scratch(0), b);
  exponential(out, scratch(1));
}

// Twice the greater of two is a + b + |a − b|, and twice the lesser is a + b − |a − b|.
void AffineArithmetic::extreme(Operation operation, Form& out, const Form& a, const Form& b) {
  const Interval range = expression::apply(operation, a.range, b.range);
  if (symbol_count_ == 0) return set_flat(out, range);
  const bool is_max = operation == Operation::max;
  Form& lead = scratch(0);
  set_sum(lead, quick::add(a.range, negate(b.range)), 1, a, -1, b, {0, 0});
  if (lead.range.lower >= 0 || lead.range.upper <= 0)
    return set_copy(out, is_max == (lead.range.lower >= 0) ? a : b, 1);
  absolute(scratch(1), lead);
  set_sum(scratch(2), quick::add(a.range, b.range), 1, a, 1, b, {0, 0});
  set_sum(out, range, 0.5, scratch(2), is_max ? 0.5 : -0.5, scratch(1), {0, 0});
}

}  // namespace hullfit::search
