#include <hullfit/data/read.hpp>
#include <hullfit/expression/enclosure.hpp>

#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

TEST_CASE("expressions follow the usual rules") {
  const auto [text, expected] =
      GENERATE(table<std::string, double>({{"1 + 2*x^2", 33},
                                           {"-x^2", -16},
                                           {"2^(3^2)", 512},
                                           {"x^-1", 0.25},
                                           {"16/x/2", 2},
                                           {"x - 1 - 1", 2},
                                           {"abs(-x) + sqrt(x)", 6},
                                           {"log(exp(x)) + log10(100)", 6},
                                           {"sin(pi/2) + cos(0) + tan(0)", 2},
                                           {"tanh(0) + sign(-x)", -1},
                                           {"min(x, 3) + max(x, 9)", 12},
                                           {"row", 3},
                                           {"1.5e1 + .5", 15.5},
                                           {"`Heater 1`", 30},
                                           {"X", 4}}));
  CAPTURE(text);
  CHECK(problem_of("y = a*(" + text + ")").regressors()[0][2] == Approx(expected));
}

TEST_CASE("lags use the first rows as history, and known terms move to the left") {
  const Problem problem = problem_of("y = 2*(a*y[k-1] - x) + b*`Heater 1`[k-2]/10 + a*1");
  CHECK(numbers_of(problem.outputs()) == Vector{15, 27});
  CHECK(numbers_of(problem.regressors()[0]) == Vector{11, 15});
  CHECK(numbers_of(problem.regressors()[1]) == Vector{1, 2});
  CHECK(problem.data_row(0) == 3);
}

TEST_CASE("the ARX form follows MATLAB's convention") {
  const model::ModelSpec spec{
      .output = source("y"), .arx = model::Arx{1, {{source("x"), 2, 0}}}, .intercept = true};
  const model::Model model = model::Model::bind(spec, {}, small_table());
  CHECK(model.parameters == std::vector<std::string>{"a1", "b1", "b2", "intercept"});
  CHECK(model::build_samples(model, small_table(), model::RowRange{2, 4}, {})
            .problem->regressor_row(0) == Vector{-5, 4, 2, 1});
}

TEST_CASE("an output-error model has the matching ARX model's equation, and says so") {
  const model::ModelSpec spec{.output = source("y"),
                              .arx = model::Arx{1, {{source("x"), 2, 0}}, true}};
  model::Model model = model::Model::bind(spec, {}, small_table());
  CHECK(model.parameters == std::vector<std::string>{"f1", "b1", "b2"});
  CHECK(model.without_noise().output_error_order == 1);
  model.output_error_order.reset();
  CHECK(model::build_samples(model, small_table(), {}, {}).problem->regressor_row(0) ==
        Vector{-3, 2, 1});
}

TEST_CASE("a bad equation is refused with its place and cause") {
  const auto [equation, cause] = GENERATE(table<std::string, std::string>(
      {{"y = a*exp(b*log(x - 2))", "data row 1"},
       {"y = a*exp(b*sqrt(-1))", "undefined"},
       {"y = a*xx", "did you mean 'x'"},
       {"a*y = b*x", "right side"},
       {"y = a*x[k+0.5]", "a lead is a whole number"},
       {"y = a*2^3^2", "brackets"},
       {"y = a*(x", "closing bracket"},
       {"y = a*sqr(x)", "sqrt"},
       {"y + a*x", "="},
       {"y = a*log(x - 2)", "data row 1"},
       {"y = a*x[k-999999]", "limit"},
       {"y = a*" + std::string(300, '(') + "x" + std::string(300, ')'), "limit"}}));
  const std::string text = equation;
  CHECK_THAT(error_of([&] { problem_of(text); }), Catch::StartsWith("here") && Contains(cause));
}

TEST_CASE("a missing cell is an error, or drops each sample that needs it") {
  const data::Table table = data::parse_table("gap.csv", "x,y\n1,1\n2,2\n3,NA\n4,4\n5,5\n");
  const model::Model model = bind_equation("y = a*y[k-1] + b*x", {}, table);
  CHECK_THAT(error_of([&] { model::build_samples(model, table, {}, {}); }),
             Contains("line 4") && Contains("'y'") && Contains("missing: skip"));
  const model::Samples samples = model::build_samples(model, table, {}, {.skip_missing = true});
  CHECK(samples.skipped == 2);
  CHECK(numbers_of(samples.problem->regressors()[0]) == Vector{1, 4});
  CHECK(samples.problem->data_row(1) == 5);
}

TEST_CASE("held-out rows reach the fit neither as outputs nor as history") {
  const model::Samples samples = model::build_samples(bind_equation("y = a*y[k-1]"), small_table(),
                                                      {}, {.held_out = model::RowRange{2, 2}});
  CHECK(numbers_of(samples.problem->outputs()) == Vector{11});
}

TEST_CASE("bounds may be uneven or differ by row, but never negative") {
  const Problem uneven = problem_of("y = a*x", {.bound = model::Bound{source("0"), source("x")}});
  check_near(numbers_of(uneven.outputs()), {2.5, 4, 5, 7}, 1e-14);
  check_near(numbers_of(*uneven.noise_bound()), {0.5, 1, 2, 4}, 1e-14);
  CHECK_THAT(error_of([] {
               problem_of("y = a*x", {.bound = model::Bound{{}, source("3 - x")}});
             }),
             Contains("data row 3") && Contains("negative"));
}

TEST_CASE("a sensor's accuracy reaches regressors, outputs and offsets") {
  const model::NoiseSpec noise{
      .bound = model::Bound{{}, source("1")},
      .columns = {{source("x"), source("0.25*x")}, {source("y"), source("0.5")}}};
  const Problem problem = problem_of("2*y = a*x^2 + b*x[k-1] + x", noise);
  // In the first sample x lies in [1.5, 2.5], and the x before it in [0.75, 1.25].
  check_near(problem.regressor_row(0), {4.25, 1}, 1e-12);
  check_near(Vector{problem.regressor_bounds()[0][0], problem.regressor_bounds()[1][0]}, {2, 0.25},
             1e-12);
  CHECK((*problem.noise_bound())[0] == Approx(1 + 2 * 0.5 + 0.5));
  CHECK(bind_equation("y = a*x^2 + b*x", noise).repeated_uncertain_columns() ==
        std::vector<std::string>{"x"});
  CHECK_THAT(error_of([&] { problem_of("y = a*1/(x - 2.1)", noise); }), Contains("pole"));
}

TEST_CASE("noise.regressors spares a regressor that reads no data") {
  const Problem problem = problem_of("y = a*x + b*1", {.regressors = source("0.1")});
  CHECK(problem.regressor_bounds()[0][0] == 0.1);
  CHECK(problem.regressor_bounds()[1][0] == 0);
}

TEST_CASE("the whole right side agrees with its regressors and offset") {
  const model::Model model = bind_equation("y = 2*(a*x - x^2) + b*x/4 + a*1");
  const data::Table table = small_table();
  const expression::Rows rows{{table.numbers(1), table.numbers(0)}, 4, 0, {2, Digits::binary}};
  // At x = 4 it is 9a + b − 32.
  const expression::Enclosure right =
      enclose(model.equations[0].right.expression, {{1, 2}, {0, 3}}, Vector{1, 1}, rows, 2);
  CHECK(right.slopes == Box{{9, 9}, {1, 1}});
  CHECK(right.range == Interval{-23, -11});
  CHECK(model::build_samples(model, table, {}, {}).problem->regressor_row(2) == Vector{9, 1});
}
