// Each test works the errors out again from the simulated table, by hand and in long doubles.
#include <hullfit/model/synthesis.hpp>
#include <support/checks.hpp>

using namespace hullfit;
using namespace hullfit::model;
using namespace hullfit::testing;

namespace {

constexpr std::size_t length = 200;
using Wide = long double;

data::Table inputs(std::size_t count = length) {
  Vector u(count);
  for (std::size_t k = 0; k < count; ++k) u[k] = 2 + std::sin(0.7 * static_cast<double>(k * k));
  return data::Table::from_values("inputs", {"u", "y", "z"},
                                  {u, Vector(count, 1), Vector(count, 2)});
}

ModelSpec equations(const std::vector<std::string>& texts) {
  ModelSpec spec{.parameters = {{"a", "here"}, {"b", "here"}}};
  for (const std::string& text : texts) spec.equations.push_back({text, "here"});
  return spec;
}

NoiseSpec bounded(const std::string& bound) { return {.bound = Bound{{}, {bound, "here"}}}; }

struct Record {
  Column u;
  Column y;
  Column z;
};

Record made(const ModelSpec& spec, const NoiseSpec& noise, Synthesis synthesis = {},
            const data::Table& table = inputs()) {
  if (synthesis.truth.empty()) synthesis.truth = {0.5, 0.25};
  const data::Table out = synthesize(Model::bind(spec, noise, table), table, synthesis);
  return {out.numbers(0), out.numbers(1), out.numbers(2)};
}

/// The error, in units of its bound, is just inside one end.
void check_at_corners(std::size_t first, std::size_t end,
                      const std::function<Wide(std::size_t)>& share) {
  Wide least = 1;
  Wide most = 0;
  std::size_t positive = 0;
  for (std::size_t k = first; k < end; ++k) {
    least = std::min(least, std::abs(share(k)));
    most = std::max(most, std::abs(share(k)));
    positive += share(k) > 0 ? 1U : 0U;
  }
  CHECK(most < 1);
  CHECK(least > 1 - 2e-6);
  CHECK((positive > (end - first) / 4 && positive < 3 * (end - first) / 4));
}

const Synthesis corners{.errors = ErrorLaw::corners};

}  // namespace

TEST_CASE("draws have the stated laws, and are the same everywhere") {
  constexpr std::size_t count = 20000;
  // Kolmogorov's distance, whose 99.9% point is 1.95/√n.
  const auto distance = [&](ErrorLaw law, const auto& chance_below) {
    const Draws draws(law, 7, "x");
    Vector values;
    for (std::size_t row = 0; row < count; ++row) values.push_back(draws.at(row));
    std::ranges::sort(values);
    CHECK((values.front() > -1 && values.back() < 1));
    double most = 0;
    for (std::size_t i = 0; i < count; ++i)
      most = std::max(most, std::abs(chance_below(values[i]) - static_cast<double>(i) / count));
    return most * std::sqrt(count);
  };
  const auto normal = [](double x) { return std::erf(3 * x / std::sqrt(2.0)); };
  CHECK(distance(ErrorLaw::uniform, [](double x) { return (x + 1) / 2; }) < 1.95);
  CHECK(distance(ErrorLaw::gaussian, [&](double x) { return (normal(x) / normal(1) + 1) / 2; }) <
        1.95);
  // Worked out with Python's integers.
  CHECK(Draws(ErrorLaw::uniform, 1, "output y").at(5) == 0.16008665077357054);
}

TEST_CASE("simulated errors reach their bounds and stay inside") {
  SECTION("an equation error is fed back through the lags") {
    const Record r = made(equations({"y = a*y[k-1] + b*u[k-1]"}), bounded("0.1"), corners);
    CHECK(r.y[0] == 1);
    check_at_corners(1, length, [&](std::size_t k) {
      return (r.y[k] - 0.5L * r.y[k - 1] - 0.25L * r.u[k - 1]) / 0.1L;
    });
  }
  SECTION("a large offset takes more room") {
    const Record r = made(equations({"y = a*u + b + 1e7"}), bounded("0.1"), corners);
    check_at_corners(0, length,
                     [&](std::size_t k) { return (r.y[k] - 1e7L - 0.5L * r.u[k] - 0.25L) / 0.1L; });
  }
  SECTION("a computed left side, a nonlinear right side and uneven bounds") {
    const Record r = made(equations({"2*log(y/u) = a*exp(-b*u)"}),
                          {.bound = Bound{Source{"-0.1", ""}, {"0.3", ""}}}, corners);
    check_at_corners(0, length, [&](std::size_t k) {
      return (2 * std::log(Wide{r.y[k]} / r.u[k]) - 0.5L * std::exp(-0.25L * r.u[k]) - 0.1L) / 0.2L;
    });
  }
  SECTION("a bound that depends on the output") {
    const Record r = made(equations({"y = a*u + b"}), bounded("0.01 + 0.3*abs(y)"), corners);
    check_at_corners(0, length, [&](std::size_t k) {
      return (r.y[k] - 0.5L * r.u[k] - 0.25L) / (0.01L + 0.3L * std::abs(r.y[k]));
    });
  }
  SECTION("an output that needs a later equation's, and a signal with a lead") {
    ModelSpec spec = equations({"y = a*z", "v = b*u - a*z[k-1]"});
    spec.signals = {{{"v", ""}, {"(z - z[k-1])/0.5", ""}}};
    const Record r = made(spec, bounded("0.1"), corners);
    check_at_corners(1, length, [&](std::size_t k) { return (r.y[k] - 0.5L * r.z[k]) / 0.1L; });
    check_at_corners(1, length, [&](std::size_t k) {
      return ((Wide{r.z[k]} - r.z[k - 1]) * 2 - 0.25L * r.u[k] + 0.5L * r.z[k - 1]) / 0.1L;
    });
    const Record ahead = made(equations({"y[k+1] = a*y + b*u"}), bounded("0.1"), corners);
    check_at_corners(1, length, [&](std::size_t k) {
      return (ahead.y[k] - 0.5L * ahead.y[k - 1] - 0.25L * r.u[k - 1]) / 0.1L;
    });
  }
  SECTION("each record starts from its own first output") {
    const Record r = made(equations({"y = a*y[k-1] + b*u"}), bounded("0.1"), corners,
                          data::Table::join({inputs(100), inputs(100)}));
    CHECK(r.y[100] == 1);
    check_at_corners(101, length, [&](std::size_t k) {
      return (r.y[k] - 0.5L * r.y[k - 1] - 0.25L * r.u[k]) / 0.1L;
    });
  }
}

TEST_CASE("an output error is added after the recursion, whether oe or noise.columns states it") {
  ModelSpec spec{.output = {"y", ""}, .arx = Arx{1, {{{"u", ""}, 1, 1}}, GENERATE(true, false)}};
  const NoiseSpec noise =
      spec.arx->is_output_error ? bounded("0.1") : NoiseSpec{.columns = {{{"y", ""}, {"0.1", ""}}}};
  const Record r = made(spec, noise, {.truth = {-0.5, 0.25}, .errors = ErrorLaw::corners});
  // Whatever the first reading's error was, it has died away by row 60.
  std::vector<Wide> w{r.y[0]};
  for (std::size_t k = 1; k < length; ++k) w.push_back(0.5L * w.back() + 0.25L * r.u[k - 1]);
  check_at_corners(60, length, [&](std::size_t k) { return (r.y[k] - w[k]) / 0.1L; });
  CHECK(static_cast<double>(std::abs(std::abs(r.y[1] - w[1]) - 0.1L)) == Approx(0.05));
}

TEST_CASE("an input's error moves the output, and its reading stays") {
  const NoiseSpec noise = GENERATE(NoiseSpec{.columns = {{{"u", ""}, {"0.2", ""}}}},
                                   NoiseSpec{.regressors = Source{"0.2", ""}});
  const Record r = made(equations({"y = a*u + b"}), noise, corners);
  CHECK(r.u[7] == inputs().numbers(0)[7]);
  check_at_corners(0, length,
                   [&](std::size_t k) { return ((r.y[k] - 0.25L) / 0.5L - r.u[k]) / 0.2L; });
}

TEST_CASE("the energy and the outliers are those of the fitted rows") {
  Synthesis synthesis{
      .errors = ErrorLaw::corners, .rows = RowRange{11, 150}, .held_out = RowRange{51, 100}};
  const auto errors_of = [&](const NoiseSpec& noise) {
    const Record r = made(equations({"y = a*u + b"}), noise, synthesis);
    std::vector<Wide> errors;
    for (std::size_t k = 10; k < 150; k += k == 49 ? 51 : 1)
      errors.push_back(r.y[k] - 0.5L * r.u[k] - 0.25L);
    return errors;
  };
  Wide square = 0;
  for (const Wide error : errors_of({.energy = 3})) square += error * error;
  CHECK((square < 9 && square > 9 - 1e-6));
  synthesis.outlier_count = [](std::size_t count) { return count / 10; };
  const std::vector<Wide> errors = errors_of(bounded("0.1"));
  CHECK(std::ranges::count_if(errors, [](Wide each) { return std::abs(each) > 0.1L; }) == 9);
  CHECK(std::ranges::count_if(errors, [](Wide each) { return std::abs(each) > 0.29L; }) == 9);
}

TEST_CASE("a row keeps its draw when the rows or the bound change") {
  const ModelSpec spec = equations({"y = a*u + b"});
  const Record all = made(spec, bounded("0.1"), {.seed = 3});
  const Record part = made(spec, bounded("0.4"), {.seed = 3, .rows = RowRange{50, 60}});
  const Record other = made(spec, bounded("0.1"), {.seed = 4});
  for (std::size_t k = 49; k < 60; ++k) {
    const double modelled = 0.5 * all.u[k] + 0.25;
    CHECK(part.y[k] - modelled == Approx(4 * (all.y[k] - modelled)).epsilon(1e-8));
    CHECK(other.y[k] != all.y[k]);
  }
}

TEST_CASE("a missing output gets a column, but a mistyped function does not") {
  const auto names_with = [](const std::string& text) {
    return with_missing_outputs(equations({text}), inputs()).names();
  };
  CHECK(names_with("log(w/u) = a*u + b") == std::vector<std::string>{"u", "y", "z", "w"});
  CHECK(names_with("ln(y) = a*u + b") == inputs().names());
}

TEST_CASE("what cannot be simulated is refused with the reason") {
  const auto [texts, bound, reason] =
      GENERATE(table<std::vector<std::string>, std::string, std::string>(
          {{{"abs(y) = a*u + b"}, "0.1", "does not determine 'y'"},
           {{"y/(1 - y) = a*u + b"}, "0.1", "more than once"},
           {{"y = a*y[k+1] + b"}, "0.1", "the right side reads 'y' too"},
           {{"y = a*z", "z = b*y"}, "0.1", "need each other"},
           {{"y = a*z[k+1]", "z = b*u"}, "0.1", "simulated only later"},
           {{"y = a*u", "y = b*z"}, "0.1", "already gives 'y'"},
           {{"y = b*log(a - u)"}, "0.1", "data row 1, the model at the truth gives it no value"},
           {{"sqrt(y) = a - b*u - 5"}, "0.1", "cannot reach the right"},
           {{"y = a*u + b"}, "1e-17", "as small as its rounding"}}));
  CHECK_THAT(
      error_of([&, &texts = texts, &bound = bound] { made(equations(texts), bounded(bound)); }),
      Contains("here: ") && Contains(reason));
}
