// Random expressions, as text, in every arithmetic of the evaluator and in MPFR.
#include <mpfr.h>

#include <array>
#include <hullfit/expression/enclosure.hpp>
#include <hullfit/expression/evaluate.hpp>
#include <support/checks.hpp>
#include <support/simulation.hpp>

using namespace hullfit;
using namespace hullfit::expression;
using namespace hullfit::testing;

namespace {

class Precise {
 public:
  explicit Precise(double value = 0) {
    mpfr_init2(number_, 600);
    mpfr_set_d(number_, value, MPFR_RNDN);
  }
  explicit Precise(const std::string& decimal) : Precise() {
    mpfr_set_str(number_, decimal.c_str(), 10, MPFR_RNDN);
  }
  Precise(const Precise& other) : Precise() { mpfr_set(number_, other.number_, MPFR_RNDN); }
  Precise& operator=(const Precise&) = delete;
  ~Precise() { mpfr_clear(number_); }

  using Unary = int (*)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);
  using Binary = int (*)(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t);

  Precise then(Unary function) const {
    Precise result;
    function(result.number_, number_, MPFR_RNDN);
    return result;
  }
  Precise then(Binary function, const Precise& other) const {
    Precise result;
    function(result.number_, number_, other.number_, MPFR_RNDN);
    return result;
  }

  double rounded() const { return mpfr_get_d(number_, MPFR_RNDN); }

  /// But for the reference's own rounding, which is far below a double's.
  bool lies_in(Interval interval) const {
    const Precise slack(1e-120 * (1 + std::abs(rounded())));
    return mpfr_cmp_d(then(mpfr_add, slack).number_, interval.lower) >= 0 &&
           mpfr_cmp_d(then(mpfr_sub, slack).number_, interval.upper) <= 0;
  }

 private:
  mpfr_t number_;
};

int sign_of(mpfr_ptr result, mpfr_srcptr number, mpfr_rnd_t rounding) {
  // What is zero as typed is only tiny in binary.
  const double value = mpfr_get_d(number, rounding);
  return mpfr_set_d(result, std::abs(value) < 1e-150 ? 0 : value > 0 ? 1 : -1, rounding);
}

/// The values of x, z, a and b.
using Point = std::array<Precise, 4>;

struct Formula {
  std::string text;
  /// NaN where it is undefined, or so near a pole or so large that the reference cannot tell.
  std::function<Precise(const Point&)> value;
};

Precise unless_wild(const Precise& result, double operands) {
  return std::isnan(operands) || !(std::abs(result.rounded()) < 1e25) ? Precise(std::nan(""))
                                                                      : result;
}

std::string decimal(Random& random) {
  const std::array<std::string, 10> usual{"0.1", "0.2", "0.3", "2",    "1",
                                          "0",   "0.5", "3",   "1e-9", "1700000000.1"};
  if (random.below(2) == 0) return usual.at(random.below(usual.size()));
  return std::to_string(random.below(4)) + "." + std::to_string(random.below(100'000));
}

Formula random_formula(Random& random, int depth, std::size_t name_count) {
  if (depth == 0 && random.below(3) == 0) {
    const std::string text = decimal(random);
    return {text, [text](const Point&) { return Precise(text); }};
  }
  if (depth == 0) {
    const std::size_t index = random.below(name_count);
    return {std::string(1, "xzab"[index]), [index](const Point& at) { return at.at(index); }};
  }
  const Formula a = random_formula(random, static_cast<int>(random.below(depth)), name_count);
  if (random.below(5) < 2) {
    const std::array<std::pair<std::string, Precise::Unary>, 11> all{{{"-", mpfr_neg},
                                                                      {"abs", mpfr_abs},
                                                                      {"sqrt", mpfr_sqrt},
                                                                      {"exp", mpfr_exp},
                                                                      {"log", mpfr_log},
                                                                      {"log10", mpfr_log10},
                                                                      {"sin", mpfr_sin},
                                                                      {"cos", mpfr_cos},
                                                                      {"tan", mpfr_tan},
                                                                      {"tanh", mpfr_tanh},
                                                                      {"sign", sign_of}}};
    const auto& chosen = all.at(random.below(all.size()));
    return {chosen.first + "(" + a.text + ")", [a, function = chosen.second](const Point& at) {
              const Precise operand = a.value(at);
              return unless_wild(operand.then(function), operand.rounded());
            }};
  }
  const Formula b = random_formula(random, depth - 1, name_count);
  const std::array<std::pair<std::string, Precise::Binary>, 7> all{{{"+", mpfr_add},
                                                                    {"-", mpfr_sub},
                                                                    {"*", mpfr_mul},
                                                                    {"/", mpfr_div},
                                                                    {"^", mpfr_pow},
                                                                    {"min", mpfr_min},
                                                                    {"max", mpfr_max}}};
  const auto& chosen = all.at(random.below(all.size()));
  return {chosen.first.size() == 1 ? "(" + a.text + ")" + chosen.first + "(" + b.text + ")"
                                   : chosen.first + "(" + a.text + ", " + b.text + ")",
          [a, b, function = chosen.second](const Point& at) {
            const Precise first = a.value(at);
            const Precise second = b.value(at);
            return unless_wild(first.then(function, second), first.rounded() + second.rounded());
          }};
}

Expression parsed(const std::string& text) {
  return resolve_names(parse_expression({text, "here"}), [](Node& node) {
    const std::size_t index = std::string("xzab").find(node.name);
    node.operation = index < 2 ? Operation::column : Operation::parameter;
    node.index = index % 2;
  });
}

Rows row_of(const std::string& x, const std::string& z, Digits digits = Digits::short_decimals) {
  return {{Vector{std::stod(x)}, Vector{std::stod(z)}}, 1, 0, {digits, digits}};
}

Ball value_of(const std::string& text, const Rows& rows, Refine refine = Refine::undecided) {
  return evaluate_rows(parsed(text), rows, std::array<std::size_t, 1>{0}, refine).front();
}

}  // namespace

TEST_CASE("a value's error covers the expression of the decimals as typed") {
  Random random(1);
  int defined = 0;
  int sharp = 0;
  for (int i = 0; i < 6000; ++i) {
    const Formula formula = random_formula(random, 1 + i % 4, 2);
    const std::string x = (i % 3 == 0 ? "-" : "") + decimal(random);
    const std::string z = decimal(random);
    const Precise truth = formula.value({Precise(x), Precise(z), Precise(), Precise()});
    if (std::isnan(truth.rounded())) continue;
    const Digits digits = i % 5 == 0 ? Digits::long_decimals : Digits::short_decimals;
    const Ball ball = value_of(formula.text, row_of(x, z, digits),
                               i % 2 == 0 ? Refine::inexact : Refine::undecided);
    // A pole that is hit exactly as typed is missed in binary, by the reference too.
    if (std::isnan(ball.value)) continue;
    CAPTURE(formula.text, x, z, ball.value, ball.error, truth.rounded());
    REQUIRE(truth.lies_in(ball.range()));
    ++defined;
    sharp += ball.error <= 1e-12 * std::abs(ball.value) ? 1 : 0;
  }
  CHECK(defined > 4500);
  CHECK(sharp > 4000);
}

TEST_CASE("an enclosure's range and slopes hold the expression all over the box") {
  Random random(2);
  int checked = 0;
  int with_slopes = 0;
  for (int i = 0; i < 3000; ++i) {
    const Formula formula = random_formula(random, 1 + i % 4, 4);
    const std::string x = decimal(random);
    const std::string z = decimal(random);
    Box box(2);
    Vector center;
    for (Interval& side : box) {
      side.lower = random.below(4) == 0 ? 0 : random.uniform(-2, 3);
      side.upper = side.lower + std::pow(10.0, random.uniform(-4, 0.7));
      center.push_back(random.below(4) == 0 ? side.lower : side.midpoint());
    }
    const Enclosure found = enclose(parsed(formula.text), box, center, row_of(x, z));
    for (int k = 0; k < 5; ++k) {
      const Vector at{k == 0 ? box[0].upper : random.uniform(box[0].lower, box[0].upper),
                      k == 1 ? box[1].lower : random.uniform(box[1].lower, box[1].upper)};
      const Precise truth = formula.value({Precise(x), Precise(z), Precise(at[0]), Precise(at[1])});
      if (std::isnan(truth.rounded())) continue;
      Interval linear = found.center;
      for (std::size_t j = 0; j < found.slopes.size(); ++j)
        linear = add(linear, multiply(found.slopes[j], subtract(point(at[j]), point(center[j]))));
      CAPTURE(formula.text, x, z, at, center, truth.rounded());
      REQUIRE(found.defined != Defined::nowhere);
      REQUIRE(truth.lies_in(found.range));
      REQUIRE(truth.lies_in(linear));
      ++checked;
      with_slopes += !found.slopes.empty() && linear.is_bounded() ? 1 : 0;
    }
  }
  CHECK(checked > 11'000);
  CHECK(with_slopes > 6000);
}

TEST_CASE("slopes make a repeated parameter cost only second order") {
  const Enclosure found = enclose(parsed("a*(1 - a)"), {{0.499, 0.501}}, Vector{0.5});
  CHECK(found.range.contains(0.25));
  CHECK(found.range.width() < 3e-6);
  CHECK(enclose(parsed("sqrt(a)"), {{-1, 1}}, Vector{0.5}).defined == Defined::in_doubt);
  CHECK(enclose(parsed("log(a)"), {{-2, -1}}, Vector{-1}).defined == Defined::nowhere);
}

TEST_CASE("a sign is that of the decimals as typed, or else is marked undecided") {
  const Ball zero = value_of("sign(x + z - 0.3)", row_of("0.1", "0.2"));
  CHECK((zero.value == 0 && zero.error == 0 && !zero.undecided));
  CHECK(value_of("sign(x + z - 0.30000000000000000001)", row_of("0.1", "0.2")).value == -1);
  CHECK(value_of("sqrt(0.3 - x - z)", row_of("0.1", "0.2")).range() == Interval{0, 0});
  CHECK(std::isnan(value_of("1/(x + z - 0.3)", row_of("0.1", "0.2")).value));
  const Ball open = value_of("sign(x - z)", row_of("0.1", "0.1", Digits::long_decimals));
  CHECK(open.undecided);
  CHECK(open.range() == Interval{-1, 1});
}

TEST_CASE("a decimal that rounds to a whole number is not exact") {
  CHECK(value_of("(1.00000000000000000001 - x)*1e20", row_of("1", "0")).range().contains(1));
  CHECK(value_of("(x - 1)*1e20", row_of("1.00000000000000000001", "0", Digits::lost))
            .range()
            .contains(1));
  CHECK(value_of("x^4 - 3*z", row_of("2005", "7")).error == 0);
}

TEST_CASE("the product of two numbers that cancelled keeps its second-order error") {
  // Both differences are zero in doubles, and 1e-17 as typed.
  const Ball ball =
      value_of("(x - 0.1)*(z - 0.1)*1e34",
               row_of("0.10000000000000001", "0.10000000000000001", Digits::long_decimals));
  CHECK(ball.range().contains(1));
}
