#include <hullfit/analysis/derived.hpp>
#include <hullfit/sets/box_set.hpp>
#include <hullfit/sets/polytope_set.hpp>
#include <support/effort.hpp>
#include <support/simulation.hpp>

#include <model/helpers.hpp>

using namespace hullfit;
using namespace hullfit::testing;

namespace {

Interval over(const std::string& text, const Set& set) {
  return analysis::Derived({source("q"), source(text)}, {"a", "b"}).over(set);
}

}  // namespace

TEST_CASE("affine expressions and their ratios are exact over the set") {
  // The triangle (1, 1), (2, 2), (2, 3).
  const sets::PolytopeSet triangle({{{1, -1}, 0}, {{1, 0}, 2}, {{-2, 1}, -1}}, Box(2));
  const auto [text, lower, upper] =
      GENERATE(table<std::string, double, double>({{"b - a", 0, 1},
                                                   {"b/a", 1, 1.5},
                                                   {"-b/a", -1.5, -1},
                                                   {"(a + b)/(1 - 3*a)", -1, -0.8},
                                                   {"1/a", 0.5, 1},
                                                   {"log(b/a)", 0, std::log(1.5)},
                                                   {"a/(b - 2)", -infinity, infinity}}));
  CAPTURE(text);
  check_near({over(text, triangle)}, {{lower, upper}}, 1e-9);
}

TEST_CASE("any expression's enclosure holds its values") {
  const auto [text, function] = GENERATE(table<std::string, double (*)(double, double)>(
      {{"a*b - a^2", [](double a, double b) { return a * b - a * a; }},
       {"sin(3*a) + cos(5*b)",
        [](double a, double b) { return std::sin(3 * a) + std::cos(5 * b); }},
       {"tan(a)*tanh(b)", [](double a, double b) { return std::tan(a) * std::tanh(b); }},
       {"abs(a)^b + b^3", [](double a, double b) { return std::pow(std::abs(a), b) + b * b * b; }},
       {"sqrt(a) + log(b)", [](double a, double b) { return std::sqrt(a) + std::log(b); }},
       {"min(a, b)/max(a, exp(b)) + sign(a)",
        [](double a,
           double b) { return std::min(a, b) / std::max(a, std::exp(b)) + (a > 0 ? 1 : -1); }},
       {"a^-2 + (a + 1)/(b - 1)",
        [](double a, double b) { return 1 / (a * a) + (a + 1) / (b - 1); }}}));
  Random random(1);
  std::uint64_t bounded = 0;
  int missed = 0;
  for (std::uint64_t i = 0; i < seeds(300); ++i) {
    Box box(2);
    for (Interval& side : box) {
      side.lower = random.uniform(-3, 3);
      side.upper = side.lower + random.uniform(0, 1.5);
    }
    const Interval found = over(text, sets::BoxSet(box));
    bounded += found.is_bounded() ? 1 : 0;
    for (int k = 0; k < 30; ++k) {
      const double value = function(random.uniform(box[0].lower, box[0].upper),
                                    random.uniform(box[1].lower, box[1].upper));
      missed += std::isnan(value) || found.contains(value) ? 0 : 1;
    }
  }
  CAPTURE(text);
  CHECK(missed == 0);
  CHECK(bounded > seeds(50));
}

TEST_CASE("an unbounded derived quantity says why, in the user's own text") {
  const sets::BoxSet box({{-1, 2}, {1, infinity}});
  const auto [text, words] = GENERATE(table<std::string, std::string>(
      {{"3 + exp(1/(1 -  a))",
        "its denominator (1 -  a) can be zero: over the set it runs from about -1 to 2"},
       {"a^-2", "the base a of a negative power can be zero"},
       {"2*log(a + 1)", "the logarithm's argument a + 1 can be zero or less"},
       {"tan(a)", "the tangent's argument a can reach a pole"},
       {"sqrt(a - 5)", "the base a - 5 of a root or a power can be negative"},
       {"(a + b)/(a + 3)", "the parameter b has no finite bound"},
       {"exp(1000*a)", "exp(1000*a) can be too large"}}));
  const analysis::Derived derived({source("q"), source(text)}, {"a", "b"});
  REQUIRE(!derived.over(box).is_bounded());
  CHECK_THAT(derived.why_unbounded(box).words, Contains(words));
}
