#include "curves.hpp"

#include <array>
#include <hullfit/expression/function.hpp>

namespace hullfit::testing {
namespace {

using Real = long double;
const Real no_value = std::nanl("");

Curve leaf(Random& random, std::size_t parameter_count) {
  const std::size_t kind = random.below(5);
  if (kind < 3) {
    const std::size_t j = random.below(parameter_count);
    return {std::string(1, "abc"[j]), [j](VectorView at, Real) -> Real { return at[j]; }};
  }
  if (kind == 3) return {"x", [](VectorView, Real x) { return x; }};
  const std::string text = std::array{"0.1", "0.5", "1", "2", "3.7"}.at(random.below(5));
  return {text, [value = std::stold(text)](VectorView, Real) { return value; }};
}

struct Unary {
  const char* before;
  const char* after;
  Real (*function)(Real);
};

constexpr std::array<Unary, 16> unaries{{
    {"(-", ")", [](Real a) { return -a; }},
    {"abs(", ")", fabsl},
    {"sqrt(", ")", sqrtl},
    {"exp(", ")", expl},
    {"log(", ")", logl},
    {"log10(", ")", log10l},
    {"sin(", ")", sinl},
    {"cos(", ")", cosl},
    {"tan(", ")", tanl},
    {"tanh(", ")", tanhl},
    {"atan(", ")", atanl},
    {"sign(", ")", [](Real a) -> Real { return a > 0   ? 1
                                               : a < 0 ? -1
                                                       : a; }},
    {"(", "^2)", [](Real a) { return a * a; }},
    {"(", "^3)", [](Real a) { return a * a * a; }},
    {"(", "^(-2))", [](Real a) { return 1 / (a * a); }},
    {"(", "^1.5)", [](Real a) { return powl(a, 1.5L); }},
}};

struct Binary {
  const char* before;
  const char* between;
  Real (*function)(Real, Real);
};

constexpr std::array<Binary, 9> binaries{{
    {"(", " + ", [](Real a, Real b) { return a + b; }},
    {"(", " - ", [](Real a, Real b) { return a - b; }},
    {"(", "*", [](Real a, Real b) { return a * b; }},
    {"(", " + ", [](Real a, Real b) { return a + b; }},
    {"(", "*", [](Real a, Real b) { return a * b; }},
    {"(", "/", [](Real a, Real b) { return a / b; }},
    {"(", "^", powl},
    {"min(", ", ", fminl},
    {"max(", ", ", fmaxl},
}};

Real if_finite(Real value, Real operands) {
  return std::isfinite(value) && !std::isnan(operands) ? value : no_value;
}

}  // namespace

Curve random_curve(Random& random, std::size_t parameter_count, int depth) {
  if (depth == 0) return leaf(random, parameter_count);
  const Curve a = random_curve(random, parameter_count, depth - 1);
  if (random.below(3) == 0) {
    const Unary unary = unaries.at(random.below(unaries.size()));
    return {unary.before + a.text + unary.after, [=](VectorView at, Real x) {
              const Real operand = a.at(at, x);
              return if_finite(unary.function(operand), operand);
            }};
  }
  const Curve b = random_curve(random, parameter_count, static_cast<int>(random.below(depth)));
  const Binary binary = binaries.at(random.below(binaries.size()));
  const auto [first, second] = random.below(2) == 0 ? std::pair(a, b) : std::pair(b, a);
  return {binary.before + first.text + binary.between + second.text + ")",
          [binary, left = first.at, right = second.at](VectorView at, Real x) {
            const Real one = left(at, x);
            const Real other = right(at, x);
            return if_finite(binary.function(one, other), one + other);
          }};
}

Function function_of(const std::string& text) {
  using namespace expression;
  const Expression tree = resolve_names(parse_expression({text, ""}), [](Node& name) {
    if (resolve_constant(name)) return;
    name.operation = name.name == "x" ? Operation::column : Operation::parameter;
    name.index = name.name == "x" ? 0 : static_cast<std::size_t>(name.name[0] - 'a');
  });
  return compile(tree, [](const Expression& part) {
    return part->operation == Operation::column ? std::optional<std::size_t>(0) : std::nullopt;
  });
}

Constraint constraint_of(const std::string& text, bool is_equality) {
  return {.function = function_of(text), .is_equality = is_equality, .text = text};
}

Problem curve_problem(const std::vector<std::string>& texts, const Vector& x, const Vector& y,
                      double bound, const Box& prior, double accuracy) {
  NonlinearModel model{
      .inputs = {{x, Column::constant(0, x.size()), Column::constant(accuracy, x.size())}}};
  for (const std::string& text : texts) model.outputs.push_back(function_of(text));
  std::vector<std::string> names(prior.size());
  for (std::size_t j = 0; j < names.size(); ++j)
    names[j] = std::string(1, static_cast<char>('a' + j));
  return Problem::of_nonlinear(names, model, y).set_noise_bound(bound).set_prior(prior);
}

}  // namespace hullfit::testing
