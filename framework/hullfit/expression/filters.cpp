#include <hullfit/expression/filters.hpp>
#include <optional>
#include <tuple>

#include "internal/rational.hpp"

namespace hullfit::expression {
namespace {

/// Longer weights are not worth their time, and could overflow a double on the way.
constexpr std::size_t most_weight_bits = 400;

bool is_short(const Rational& number) {
  return mpz_sizeinbase(number.get_num_mpz_t(), 2) + mpz_sizeinbase(number.get_den_mpz_t(), 2) <=
         most_weight_bits;
}

std::optional<Rational> short_rational(const Exact& number) {
  const Exact::Terms& terms = number.terms();
  if (!terms.is_rational() || terms.defined != Defined::everywhere || !is_short(terms.rational))
    return std::nullopt;
  return terms.rational;
}

Expression whole_number(const mpz_class& value) {
  Node node{.number = value.get_d(), .name = value.get_str()};
  node.error = range_of(Rational(value - mpz_class(node.number))).magnitude();
  return std::make_shared<Node>(std::move(node));
}

Expression scaled(Expression part, const Rational& factor) {
  if (factor.get_num() == -1) {
    part = make_operation(Operation::negate, {part});
  } else if (factor.get_num() != 1) {
    part = make_operation(Operation::multiply, {whole_number(factor.get_num()), part});
  }
  if (factor.get_den() == 1) return part;
  return make_operation(Operation::divide, {part, whole_number(factor.get_den())});
}

/// constant + Σ weight·part, where a part is a reading or anything that is not linear.
class WeightedSum {
 public:
  explicit WeightedSum(const Expression& expression) : written_(expression) {
    if (!expression->operands.empty()) {
      combine(*expression);
    } else if (is_reading(*expression)) {
      readings_[{expression->operation, expression->index, expression->lag}] = {1, expression};
    } else if (const auto value = expression->operation == Operation::number
                                      ? short_rational(exact_number(*expression))
                                      : std::nullopt) {
      constant_ = *value;
    } else {
      others_.push_back({1, expression});
    }
  }

  Expression expression() const {
    if (!has_repeats_) return written_;
    std::vector<Term> terms = others_;
    for (const auto& entry : readings_) {
      if (entry.second.weight != 0) terms.push_back(entry.second);
    }
    // Even where all cancel, the expression is still one of data, to which noise.regressors
    // applies.
    if (terms.size() == others_.size()) terms.push_back(readings_.begin()->second);
    // With whole weights, the sum of whole readings is exact.
    const Rational unit = common_unit(terms);
    std::vector<Expression> parts;
    for (const auto& [weight, part] : terms) {
      if (!is_short(weight / unit)) return written_;
      parts.push_back(scaled(part, weight / unit));
    }
    if (!is_short(unit) || !is_short(constant_ / unit)) return written_;
    if (constant_ != 0) parts.push_back(scaled(make_number(1), constant_ / unit));
    return scaled(parts.size() == 1 ? parts.front() : make_operation(Operation::sum, parts), unit);
  }

 private:
  struct Term {
    Rational weight;
    Expression part;
  };

  /// The largest number of which every weight is a whole multiple.
  static Rational common_unit(const std::vector<Term>& terms) {
    mpz_class numerator = 0;
    mpz_class denominator = 1;
    for (const Term& term : terms) {
      numerator = gcd(numerator, term.weight.get_num());
      denominator = lcm(denominator, term.weight.get_den());
    }
    return numerator == 0 ? Rational(1) : Rational(numerator, denominator);
  }

  bool is_constant() const { return readings_.empty() && others_.empty(); }
  bool is_factor() const { return is_constant() && is_short(constant_); }

  void add(const WeightedSum& other, const Rational& factor) {
    constant_ += factor * other.constant_;
    has_repeats_ = has_repeats_ || other.has_repeats_;
    for (const auto& [weight, part] : other.others_) others_.push_back({factor * weight, part});
    for (const auto& [key, term] : other.readings_) {
      const auto [entry, is_new] = readings_.try_emplace(key, Term{0, term.part});
      entry->second.weight += factor * term.weight;
      has_repeats_ = has_repeats_ || !is_new;
    }
  }

  /// For any operation but a sum. False if it is not linear.
  bool add_multiple(Operation operation, const std::vector<WeightedSum>& operands) {
    const WeightedSum& first = operands.front();
    const WeightedSum& last = operands.back();
    if (operation == Operation::negate) {
      add(first, -1);
    } else if (operation == Operation::multiply && first.is_factor()) {
      add(last, first.constant_);
    } else if (operation == Operation::multiply && last.is_factor()) {
      add(first, last.constant_);
    } else if (operation == Operation::divide && last.is_factor() && last.constant_ != 0) {
      add(first, 1 / last.constant_);
    } else if (operation == Operation::power && first.is_factor() && last.is_factor()) {
      const auto value = short_rational(apply(operation, first.exact(), last.exact()));
      if (!value) return false;
      constant_ = *value;
    } else {
      return false;
    }
    return true;
  }

  Exact exact() const {
    return apply(Operation::divide, Exact::decimal(constant_.get_num().get_str()),
                 Exact::decimal(constant_.get_den().get_str()));
  }

  void combine(Node node) {
    bool is_linear = true;
    if (node.operation == Operation::sum) {
      for (Expression& operand : node.operands) {
        const WeightedSum term(operand);
        add(term, 1);
        operand = term.written_;
      }
    } else {
      const std::vector<WeightedSum> operands(node.operands.begin(), node.operands.end());
      is_linear = add_multiple(node.operation, operands);
      for (std::size_t i = 0; i < operands.size(); ++i)
        node.operands[i] = is_linear ? operands[i].written_ : operands[i].expression();
    }
    written_ = std::make_shared<Node>(std::move(node));
    if (!is_linear) others_.push_back({1, written_});
  }

  /// In the user's own form, but for the sums within `others_`.
  Expression written_;
  Rational constant_;
  std::map<std::tuple<Operation, std::size_t, std::ptrdiff_t>, Term> readings_;
  std::vector<Term> others_;
  bool has_repeats_ = false;
};

}  // namespace

Expression with_each_node(const Expression& expression, const std::function<void(Node&)>& change) {
  auto copy = std::make_shared<Node>(*expression);
  for (Expression& operand : copy->operands) operand = with_each_node(operand, change);
  change(*copy);
  return copy;
}

Expression placed_at(const Node& site, const Expression& expression) {
  return with_each_node(expression, [&](Node& node) {
    node.begin = site.begin;
    node.end = site.end;
  });
}

Expression delayed(const Expression& expression, std::ptrdiff_t lag) {
  return with_each_node(expression, [lag](Node& node) {
    if (is_reading(node)) node.lag += lag;
  });
}

Expression moving_mean(const Expression& expression, std::size_t window) {
  if (window == 1) return expression;
  const auto reach = static_cast<std::ptrdiff_t>(window / 2);
  std::vector<Expression> terms;
  terms.reserve(window);
  for (std::ptrdiff_t lag = -reach; lag <= reach; ++lag) terms.push_back(delayed(expression, lag));
  return make_operation(Operation::divide, {make_operation(Operation::sum, std::move(terms)),
                                            make_number(static_cast<double>(window))});
}

Expression with_readings_gathered(const Expression& expression) {
  return WeightedSum(expression).expression();
}

}  // namespace hullfit::expression
