#include <hullfit/analysis/simulation.hpp>

#include <model/helpers.hpp>

using namespace hullfit;
using namespace hullfit::testing;

namespace {

const double gap = std::nan("");

data::Table record(Vector u = {1, 2, 0, 4, 1}, Vector y = {8, 5, 3, 1, 7}) {
  return data::Table::from_values("record", {"u", "y"}, {std::move(u), std::move(y)});
}

analysis::Course course_of(const std::string& equation, const data::Table& table = record(),
                           bool skip_missing = false) {
  return {bind_equation(equation, {}, record()), table, {}, skip_missing};
}

const Vector half_and_two{0.5, 2};

}  // namespace

TEST_CASE("a simulation feeds back its own outputs, however the equation is written") {
  const auto [equation, expected] = GENERATE(
      table<std::string, Vector>({{"y = a*y[k-1] + b*u[k-1]", {6, 7, 3.5, 9.75}},
                                  {"y - y[k-1] = a*y[k-1] - y[k-1] + b*u[k-1]", {6, 7, 3.5, 9.75}},
                                  {"2*y = 2*a*y[k-1] + 2*b*u[k-1]", {6, 7, 3.5, 9.75}},
                                  {"y^2 = a*y[k-1]^2 + b*u[k-1]", {34, 21, 10.5, 13.25}},
                                  {"y = a*y[k-1]*u + b*u[k-2]", {2, 8, 4}}}));
  CAPTURE(equation);
  CHECK(analysis::simulate(course_of(equation), half_and_two) == Matrix{expected});
}

TEST_CASE("a simulation starts anew in each record, and after a skipped input") {
  const std::string equation = "y = a*y[k-1] + b*u[k-1]";
  const auto joined = course_of(equation, data::Table::join({record(), record({3, 0}, {2, 0})}));
  CHECK(analysis::simulate(joined, half_and_two) == Matrix{{6, 7, 3.5, 9.75, 7}});
  CHECK(joined.data_row(4) == 7);

  const data::Table holed = record({1, gap, 0, 4, 1}, {8, 5, 3, gap, gap});
  CHECK(analysis::simulate(course_of(equation, holed, true), half_and_two) ==
        Matrix{{6, 1.5, 8.75}});
  CHECK_THROWS_WITH(course_of(equation, holed), Catch::Contains("--missing skip"));
}

TEST_CASE("an output that the data lack starts from zero") {
  const auto course =
      course_of("y = a*y[k-1] + b*u[k-1]", data::Table::from_values("inputs", {"u"}, {{1, 2, 0}}));
  CHECK(analysis::simulate(course, half_and_two) == Matrix{{2, 5}});
  CHECK_FALSE(analysis::fit_percent(course.measured(0), Vector{2, 5}));
}

TEST_CASE("an equation that cannot be solved for its output is refused") {
  CHECK_THROWS_WITH(course_of("log(y) = a*y[k-1] + b*u"), Catch::Contains("not linear in 'y'"));
  CHECK_THROWS_WITH(course_of("y = a*y + b*u[k-1]"), Catch::Contains("in the same row"));
  CHECK_THROWS_WITH(course_of("y[k-1] = a*y + b*u"), Catch::Contains("a later value of 'y'"));
}

TEST_CASE("the fit percentage compares the errors with the readings' spread") {
  CHECK(analysis::fit_percent(Vector{0, gap, 4}, Vector{1, 9, 3}) == 50);
  CHECK(analysis::fit_percent(Vector{0, 4}, Vector{1, gap}) == -infinity);
}
