#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

model::Model second_order(const model::NoiseSpec& noise) {
  return model::Model::bind(
      {.output = source("y"), .arx = model::Arx{2, {{source("x"), 1, 1}}, true}}, noise,
      small_table());
}

Problem rows_of(const model::Model& model) {
  return model::build_samples(model, small_table(), {}, {}).problem.value();
}

}  // namespace

TEST_CASE("each lagged output of an output-error model has the bound and centre of its own row") {
  // The errors lie in [-x, 3x], so they are centred on x and bounded by 2x.
  const model::Model model = second_order({.bound = model::Bound{source("-x"), source("3*x")}});
  CHECK(numbers_of(rows_of(model).outputs()) == Vector{3, 3});
  for (const Problem& problem : {rows_of(model), rows_of(model.without_outputs())}) {
    CHECK(numbers_of(problem.regressors()[0]) == Vector{-3, -3});
    CHECK(numbers_of(problem.regressors()[1]) == Vector{-2, -3});
    CHECK(numbers_of(*problem.noise_bound()) == Vector{8, 16});
    CHECK(numbers_of(problem.output_error()->past_bounds[0]) == Vector{4, 8});
    CHECK(numbers_of(problem.output_error()->past_bounds[1]) == Vector{2, 4});
  }
}

TEST_CASE("the accuracy of an output-error model's output is its bound, and counts once") {
  const model::Model model = second_order(
      {.bound = model::Bound{{}, source("1")}, .columns = {{source("y"), source("x/2")}}});
  CHECK(model.repeated_uncertain_columns().empty());
  for (const Problem& problem : {rows_of(model), rows_of(model.without_outputs())}) {
    CHECK(problem.regressor_bounds().empty());
    CHECK(numbers_of(*problem.noise_bound()) == Vector{3, 5});
    CHECK(numbers_of(problem.output_error()->past_bounds[1]) == Vector{1.5, 2});
  }
}

TEST_CASE("a lagged bound lengthens an output-error model's history") {
  const Problem problem = rows_of(second_order({.bound = model::Bound{{}, source("x[k-1]")}}));
  CHECK(problem.data_row(0) == 4);
  CHECK(numbers_of(problem.output_error()->past_bounds[1]) == Vector{1});
}
