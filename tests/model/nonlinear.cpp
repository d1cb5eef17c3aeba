#include <hullfit/expression/function.hpp>

#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

/// The right side of an output at a sample, over all that its inputs may be.
Interval value_at(const Problem& problem, std::size_t sample, const Vector& point,
                  std::size_t output = 0) {
  Box inputs;
  for (const auto& [values, rounding, accuracy] : problem.nonlinear()->inputs)
    inputs.push_back(expression::around(values[sample], rounding[sample] + accuracy[sample]));
  Box parameters;
  for (const double entry : point) parameters.push_back({entry, entry});
  return expression::image_of(problem.nonlinear()->outputs[output], parameters, inputs).range;
}

}  // namespace

TEST_CASE("each largest known part of a nonlinear model is one input") {
  const Problem problem = problem_of("log(y) = a*exp(b*(x/10)) + sin(x/10*b*1) + row*y[k-1]");
  REQUIRE(problem.nonlinear());
  const std::vector<ModelInput>& inputs = problem.nonlinear()->inputs;
  REQUIRE(inputs.size() == 2);
  CHECK(numbers_of(inputs[0].values) == Vector{0.2, 0.4, 0.8});
  CHECK(inputs[0].rounding[0] > 0);
  CHECK(numbers_of(inputs[1].values) == Vector{6, 15, 28});
  CHECK(inputs[1].rounding.is_zero());
  CHECK(problem.data_row(0) == 2);
  CHECK(problem.outputs()[1] == Approx(std::log(7)));
  CHECK(value_at(problem, 1, {2, 3}).midpoint() == Approx(2 * std::exp(1.2) + std::sin(1.2) + 15));
}

TEST_CASE("a constant exponent is one exact number, and an exact zero stays one") {
  const Problem problem = problem_of("y = (a*x)^(-0.1*20) + ((x - 1)/3)^(b*1)");
  const Function& function = problem.nonlinear()->outputs[0];
  const auto power =
      std::ranges::find(function.steps, Operation::power, &Function::Step::operation);
  CHECK(function.steps[power->second].operation == Operation::number);
  CHECK(function.steps[power->second].number == Interval{-2, -2});
  CHECK(problem.nonlinear()->inputs[1].rounding[0] == 0);
}

TEST_CASE("an uncertain reading is one input wherever it stands") {
  const model::NoiseSpec noise{.columns = {{source("x"), source("x/4")}}};
  const std::string equation = "y = a*x/(b*1 + 2*x)";
  const Problem problem = problem_of(equation, noise);
  REQUIRE(problem.nonlinear()->inputs.size() == 1);
  CHECK(numbers_of(problem.nonlinear()->inputs[0].values) == Vector{1, 2, 4, 8});
  CHECK(numbers_of(problem.nonlinear()->inputs[0].accuracy) == Vector{0.25, 0.5, 1, 2});
  CHECK(bind_equation(equation, noise).repeated_uncertain_columns().empty());

  const std::string lagged = "y = a*x/(b*1 + x[k-1])";
  CHECK(numbers_of(problem_of(lagged, noise).nonlinear()->inputs[1].accuracy) ==
        Vector{0.25, 0.5, 1});
  CHECK(bind_equation(lagged, noise).repeated_uncertain_columns() == std::vector<std::string>{"x"});
}

TEST_CASE("one nonlinear equation makes all of a model's outputs functions") {
  const model::ModelSpec spec{.parameters = {source("a"), source("b")},
                              .equations = {source("y = a*x + 1"), source("`Heater 1` = x^b")}};
  const model::NoiseSpec noise{.bound = model::Bound{source("-1"), source("3")}};
  const model::Model model = model::Model::bind(spec, noise, small_table());
  const Problem problem = *model::build_samples(model, small_table(), {}, {}).problem;
  CHECK(problem.nonlinear()->inputs.size() == 1);
  CHECK(numbers_of(problem.outputs()) == Vector{2, 9, 4, 19, 6, 29, 10, 39});
  CHECK((*problem.noise_bound())[0] == 2);
  CHECK(value_at(problem, 2, {5, 2}, 0) == Interval{21, 21});
  CHECK(value_at(problem, 2, {5, 2}, 1).contains(16));
}

TEST_CASE("a nonlinear model has no regressors to bound") {
  CHECK_THAT(error_of([] { problem_of("y = a*exp(b*x)", {.regressors = source("0.1")}); }),
             Catch::StartsWith("here") && Contains("noise.columns"));
}
