#include <cmath>
#include <hullfit/api/api.hpp>
#include <hullfit/api/job.hpp>
#include <hullfit/api/replay.hpp>
#include <hullfit/host/json.hpp>
#include <hullfit/host/yaml.hpp>
#include <support/checks.hpp>

using namespace hullfit;
using namespace hullfit::testing;

namespace {

// With y = a*x and a bound of 0.5, these leave 1.875 ≤ a ≤ 2.0625.
const Vector x{1, 2, 4};
const Vector y{2, 4.25, 7.75};
const std::string line = "model: {output: y, regressors: [x]}\nnoise: {bound: 0.5}\n";

void check_slope(const Value& result, double lower, double upper) {
  const Value& entry = result.at("results").list().at(0);
  check_near(entry.at("lower").vector(), {lower}, 1e-12);
  check_near(entry.at("upper").vector(), {upper}, 1e-12);
}

}  // namespace

TEST_CASE("a pipeline as text or as a tree runs on columns in memory") {
  const NamedColumns data{{"x", x}, {"y", y}};
  check_slope(run_in_memory(line, data), 1.875, 2.0625);
  const Value tree = Value::Map{{"model", Value::Map{{"output", "y"}, {"regressors", "x"}}},
                                {"noise", Value::Map{{"bound", 0.5}}},
                                {"prior", Value::Map{{"x", Vector{2, infinity}}}}};
  check_slope(run_in_memory(tree, data), 2, 2.0625);
  check_slope(run_in_memory(line + "data: {file: none.csv, rows: [1, 2]}", data), 1.875, 2.375);
  check_slope(run_in_memory(line + "data: {values: {x: [1], y: [2]}}", {}), 1.5, 2.5);
  check_slope(run_in_memory(line + "data: {missing: skip}",
                            {{"x", Column::constant(1, 2)}, {"y", Vector{std::nan(""), 3}}}),
              2.5, 3.5);

  const Value result = run_in_memory(line, data, {{"y", Vector{6, 9}}, {"x", Vector{3, 3}}});
  CHECK(result.at("results").list().at(0).at("validation").at("outside_rows").vector() ==
        Vector{2});
}

TEST_CASE("bad input in memory is named") {
  const auto fault = [](const Value& pipeline, const NamedColumns& data) {
    return error_of([&] { run_in_memory(pipeline, data); });
  };
  CHECK_THAT(fault(line, {}), Contains("needs the key 'data'"));
  CHECK_THAT(fault(line, {{"x", x}, {"y", Vector{1}}}), Contains("the data: column 'y' has 1"));
  CHECK_THAT(fault(line, {{"x", x}}), Contains("the pipeline:1:17: 'y' is not a column"));
  CHECK_THAT(fault(Value::Map{{"noise", 1}, {"noise", 2}}, {{"x", x}}), Contains("repeated"));
}

TEST_CASE("a fit, its saved result and a replay need no file") {
  const host::Run run =
      api::run({.pipeline = host::parse_yaml("model: {equations: y = a*x}\nnoise: {bound: 0.5}",
                                             host::make_origin("fit")),
                .tables = {data::Table::from_values("data", {"x", "y"}, {x, y})},
                .finds_parameters = true,
                .extras = {.saved_sets = true}});
  const host::SavedResult saved(host::to_json(host::to_value(run)), "result");
  CHECK(saved.parameters() == std::vector<std::string>{"a"});

  analysis::Check check;
  analysis::Answers found;
  api::replay(saved, saved.estimate("", host::Registry()),
              {.values = data::Table::from_values("new", {"y", "x"}, {{16, 18}, {8, 8}})}, check,
              {[&](const analysis::Answers& answers) { found = answers; }});
  CHECK(found.columns == std::vector<std::string>{"y", "y_lower", "y_upper"});
  CHECK(found.rows == std::vector<std::size_t>{2});
  check_near(found.cells, {18, 14.5, 17}, 1e-12);
  CHECK((check.checked() == 2 && check.flagged() == 1));
}
