#include <fmt/core.h>

#include <hullfit/data/read.hpp>

#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

using Definitions = std::vector<std::pair<std::string, std::string>>;

/// x is the cube of the data row, and y the data row.
data::Table cubes(std::size_t first = 1, std::size_t last = 20) {
  Matrix columns(2);
  for (std::size_t row = first; row <= last; ++row) {
    columns[0].push_back(static_cast<double>(row * row * row));
    columns[1].push_back(static_cast<double>(row));
  }
  return data::Table::from_values("cubes", {"x", "y"}, columns);
}

model::ModelSpec spec_of(const Definitions& signals, const std::string& equation) {
  model::ModelSpec spec{.equations = {source(equation)}};
  for (const auto& [name, text] : signals) spec.signals.push_back({source(name), {text, name}});
  return spec;
}

model::Model bound(const Definitions& signals, const std::string& equation,
                   const model::NoiseSpec& noise = {}, const data::Table& table = cubes()) {
  model::ModelSpec spec = spec_of(signals, equation);
  for (const std::string& name : model::find_parameters(spec, table))
    spec.parameters.push_back(source(name));
  return model::Model::bind(spec, noise, table);
}

Problem problem_of(const model::Model& model) {
  return model::build_samples(model, cubes(), {}, {}).problem.value();
}

Vector rows_of(const model::Samples& samples) {
  Vector rows;
  for (std::size_t k = 0; samples.problem && k < samples.problem->sample_count(); ++k) {
    rows.push_back(static_cast<double>(samples.problem->data_row(k)));
    CHECK(samples.problem->outputs()[k] == rows.back());
    CHECK(samples.problem->regressor_row(k) == Vector{rows.back() + 2, rows.back() - 1});
  }
  return rows;
}

const Definitions motion{{"dt", "0.1"},
                         {"q", "movmean(x, 5)"},
                         {"v", "(q[k+1] - q[k-1])/(2*dt)"},
                         {"acc", "(q[k+1] - 2*q + q[k-1])/dt^2"}};

}  // namespace

TEST_CASE("signals give a velocity and an acceleration, at the file's own row numbers") {
  const Problem problem = problem_of(bound(motion, "y = a*q + b*v + c*acc + d*v[k-1]"));
  REQUIRE(problem.sample_count() == 20 - 4 - 3);
  for (std::size_t sample = 0; sample < problem.sample_count(); ++sample) {
    const auto k = static_cast<double>(sample + 5);
    CHECK(problem.data_row(sample) == sample + 5);
    // The mean of k³ over five rows is k³ + 6k.
    check_near(problem.regressor_row(sample),
               {k * k * k + 6 * k, 30 * k * k + 70, 600 * k, 30 * (k - 1) * (k - 1) + 70}, 1e-9);
  }
}

TEST_CASE("a reading's error counts once in a signal, with its whole weight") {
  const model::NoiseSpec noise{.columns = {{source("x"), source("0.5")}}};
  const Problem problem = problem_of(bound(motion, "y = a*q + b*v + c*acc", noise));
  // The weights of v are (1, 1, 0, 0, 0, -1, -1), and those of acc 20·(1, -1, 0, 0, 0, -1, 1).
  const Vector worst{0.5, 4 * 0.5, 80 * 0.5};
  for (std::size_t j = 0; j < worst.size(); ++j) {
    CHECK(problem.regressor_bounds()[j][0] >= worst[j]);
    CHECK(problem.regressor_bounds()[j][0] == Approx(worst[j]));
  }
}

TEST_CASE("an accuracy is taken at the row of its reading") {
  const model::NoiseSpec noise{.columns = {{source("x"), source("row")}}};
  const Problem problem = problem_of(bound({}, "y = a*(x[k+2] + x)", noise));
  CHECK(problem.regressor_bounds()[0][0] == Approx(3 + 1));
}

TEST_CASE("no lead reaches across a break, a missing cell or into held-out rows") {
  const data::Table table = data::Table::join({cubes(1, 6), cubes(7, 20)});
  const model::Model model = bound({}, "y = a*y[k+2] + b*y[k-1]");
  CHECK(rows_of(model::build_samples(model, table, {{1, 12}}, {})) == Vector{2, 3, 4, 8, 9, 10});
  CHECK(rows_of(model::build_samples(model, table, {}, {.held_out = {{12, 15}}})) ==
        Vector{2, 3, 4, 8, 9, 17, 18});

  const data::Table gaps =
      data::parse_table("gaps.csv", "x,y\n0,1\n0,2\n0,3\n0,4\n0,NA\n0,6\n0,7\n0,8\n0,9\n");
  CHECK_THAT(error_of([&] { model::build_samples(model, gaps, {}, {}); }), Contains("data row 5"));
  const model::Samples rest = model::build_samples(model, gaps, {}, {.skip_missing = true});
  CHECK(rows_of(rest) == Vector{2, 4, 7});
  CHECK(rest.skipped == 3);
}

TEST_CASE("on a stream, a sample comes with the last row that it reads") {
  model::SampleStream stream(bound({}, "y = a*y[k+2] + b*y[k-1]"), {});
  stream.push(data::Table::join({cubes(1, 5), cubes(6, 10)}));
  Matrix arrivals;
  while (stream.has_rows()) arrivals.push_back(rows_of(stream.take(1)));
  CHECK(arrivals == Matrix{{}, {}, {}, {2}, {3}, {}, {}, {}, {7}, {8}});
}

TEST_CASE("a signal may hold parameters, and an unused one asks nothing of the data") {
  const model::Model model = bound({{"drag", "c*x + d"}, {"spare", "x[k+9]"}}, "y = a + drag[k-1]");
  CHECK(model.parameters == std::vector<std::string>{"a", "c", "d"});
  CHECK(model.longest_lead() == 0);
  CHECK(problem_of(model).regressor_row(1) == Vector{1, 8, 1});
  CHECK(bound({{"spare", "x"}}, "y = a*row").columns == std::vector<std::string>{"y"});
}

TEST_CASE("a column or a parameter may be called movmean") {
  const data::Table table = data::Table::from_values("t", {"movmean", "y"}, {{1, 2, 6}, {0, 0, 0}});
  const model::Model model = bound({}, "y = a*movmean + b*movmean(movmean, 3)", {}, table);
  CHECK(model::build_samples(model, table, {}, {}).problem->regressor_row(0) == Vector{2, 3});
  CHECK(bound({}, "y = movmean*x").parameters == std::vector<std::string>{"movmean"});
}

TEST_CASE("a chain of filters stays small, and one that cannot is refused") {
  const auto chain = [](const std::string& form) {
    Definitions signals{{"s0", "x"}};
    for (int i = 1; i <= 60; ++i)
      signals.emplace_back(fmt::format("s{}", i),
                           fmt::format(fmt::runtime(form), fmt::format("s{}", i - 1)));
    return bound(signals, "y = a*s60");
  };
  CHECK(chain("({0} + {0}[k-1])/2").reads().at(1).size() == 61);
  CHECK(problem_of(chain("{0} + {0}")).regressors()[0][1] == 0x1p63);
  CHECK_THAT(error_of([&] { chain("{0}*{0}"); }), Contains("past the limit"));
  CHECK_THAT(error_of([&] { chain("{0}[k+2000]"); }), Contains("add up past the limit"));
}

TEST_CASE("a bad signal is refused with its place and cause") {
  const auto [signals, equation, cause] = GENERATE(table<Definitions, std::string, std::string>(
      {{{{"s", "s[k-1] + x"}}, "y = a*s", "s: the signal 's' refers to itself"},
       {{{"s", "t"}, {"t", "x"}}, "y = a*s", "s: the signal 't' is used before it is defined"},
       {{{"x", "2*y"}}, "y = a*x", "has the name of a column"},
       {{{"s", "c*x"}}, "s = a*y + c", "holds the parameter 'c'"},
       {{{"s", "movmean(xx, 3)"}}, "y = a*s", "did you mean 'x'"},
       {{{"s", "movmean(x, 4)"}}, "y = a*s", "must be odd"},
       {{{"s", "movmean(x, 0)"}}, "y = a*s", "must be odd"},
       {{{"s", "movmean(x, -3)"}}, "y = a*s", "whole number"},
       {{{"s", "movmean(x, 2.5)"}}, "y = a*s", "whole number"},
       {{{"s", "movmean(x)"}}, "y = a*s", "the window"},
       {{{"s", "movmean(x, 1e30)"}}, "y = a*s", "limit"},
       {{}, "y = a*movmean(movmean(x, 9999), 9999)", "limit"},
       {{}, "y = a*x + a[k+1]", "cannot have a lag"}}));
  const Definitions definitions = signals;
  const std::string text = equation;
  CHECK_THAT(error_of([&] { bound(definitions, text); }), Contains(cause));
}
