#include <atomic>
#include <hullfit/sdk/context.hpp>
#include <hullfit/sdk/options.hpp>
#include <hullfit/sdk/problem.hpp>
#include <support/checks.hpp>

using namespace hullfit;
using namespace hullfit::testing;

TEST_CASE("a value keeps its keys in order and names a wrong kind") {
  Value value;
  value.set("b", 1).set("a", Vector{1, 2}).set("b", "text");
  CHECK(value.map().front().first == "b");
  CHECK(value.at("a").vector() == Vector{1, 2});
  CHECK(error_of([&] { value.at("b").number(); }) == "expected a number, found text");
  CHECK_THAT(error_of([&] { value.at("c"); }), Contains("'c' is missing"));
  CHECK_THAT(error_of([] { Value(1.5).count(); }), Contains("whole number"));
  CHECK_THAT(error_of([] { Value(Matrix{{1, 2}, {3}}).matrix(); }), Contains("row 2"));
}

TEST_CASE("options get defaults, and a bad one is named with its rule") {
  const std::vector<Option> declared{
      {.name = "passes", .types = {OptionType::integer}, .default_value = 1, .range = {1, 9}},
      {.name = "center",
       .types = {OptionType::choice, OptionType::vector},
       .default_value = "fit",
       .choices = {"fit"}}};
  CHECK(Options(declared)["passes"].count() == 1);
  CHECK(Options(declared, Value().set("center", 2))["center"].vector() == Vector{2});
  const auto refusal = [&](const char* key, const Value& value) {
    return error_of([&] { return Options(declared, Value().set(key, value)); });
  };
  CHECK(refusal("passes", 10) == "option 'passes' cannot be 10: it must be an integer from 1 to 9");
  CHECK_THAT(refusal("passes", 1.5), Contains("an integer"));
  CHECK_THAT(refusal("center", Vector{infinity}), Contains("fit or a list of numbers"));
  CHECK_THAT(refusal("pases", 1), Contains("no option 'pases'"));
}

TEST_CASE("a problem refuses what could upset a solver") {
  const auto make = [](double entry) { return Problem({"a"}, {Vector{1, entry}}, Vector{1, 2}); };
  CHECK_THAT(error_of([&] { make(std::nan("")); }), Contains("regressor of a: entry 2"));
  CHECK_THAT(error_of([&] { make(infinity); }), Contains("must be finite"));
  CHECK_THAT(error_of([&] { make(1).set_noise_bound(-1.0); }), Contains("not negative"));
  CHECK_THAT(error_of([&] { make(1).set_noise_bound(Vector{1}); }), Contains("expected 2 entries"));
  CHECK_THAT(error_of([&] { make(1).set_prior({{2, 1}}); }), Contains("holds no value"));
}

TEST_CASE("parts of a problem keep whole samples, their row numbers and the assumptions") {
  Problem problem({"a"}, {Vector{1, 2, 3, 4, 5, 6}}, Vector{10, 20, 30, 40, 50, 60}, 2);
  problem.set_noise_bound(Vector{1, 2, 3, 4, 5, 6}).set_first_data_row(11);
  const Problem slice = problem.slice(1, 2);
  CHECK(slice.outputs()[0] == 30);
  CHECK(slice.data_row(1) == 13);
  const Problem chosen = problem.select({2, 0});
  CHECK((*chosen.noise_bound())[1] == 6);
  CHECK(chosen.data_row(1) == 11);
  CHECK(problem.sample_count() == 3);
}

TEST_CASE("parallel work runs each task once, and passes on failure and cancellation") {
  std::atomic<std::size_t> sum = 0;
  Context(3).parallel_for(100, [&](std::size_t index) { sum += index; });
  CHECK(sum == 4950);
  CHECK_THROWS_WITH(Context(3).parallel_for(9,
                                            [](std::size_t index) {
                                              if (index == 7) throw std::runtime_error("seven");
                                            }),
                    "seven");
  CHECK_THROWS_AS(Context(2, {}, [] { return true; }).parallel_for(9, [](std::size_t) {}),
                  Cancelled);
}
