#include <hullfit/analysis/inversion.hpp>
#include <hullfit/sets/box_set.hpp>
#include <hullfit/sets/ellipsoid_set.hpp>
#include <numbers>
#include <support/simulation.hpp>

#include "curves.hpp"

using namespace hullfit;
using namespace hullfit::analysis;
using namespace hullfit::testing;

namespace {

/// The answer for each row.
Matrix ask(Question& question, const Set& set, const model::Model& model,
           const data::Table& table) {
  const model::Samples samples = model::build_samples(question.adapt(model), table, {}, {});
  SampleReader reader(samples);
  Matrix lines(samples.problem->sample_count());
  for (std::size_t k = 0; k < lines.size(); ++k) question.answer(set, reader, k, lines[k]);
  return lines;
}

model::Model model_of(const std::vector<std::string>& equations, const data::Table& table,
                      model::NoiseSpec noise = {}) {
  model::ModelSpec spec;
  spec.parameters = {source("a"), source("b")};
  for (const std::string& each : equations) spec.equations.push_back(source(each));
  if (!noise.bound) noise.bound = model::Bound{.high = source("0.1")};
  return model::Model::bind(spec, noise, table);
}

}  // namespace

TEST_CASE("a nonlinear model's bands, flags and inverses are those of a dense grid") {
  const Curve curve = GENERATE(saturation(), wave(), ring(), delayed_root());
  CAPTURE(curve.right_side);
  const auto set = search::PavingSet::load(paving_of(curve.problem())->save());
  const Matrix feasible = curve.grid();
  const auto values_at = [&](double x) {
    return hull_over(feasible, [&](double a, double b) { return curve.value(a, b, x); });
  };
  for (const double x : {0.25, 1.5, 2.75, 7.0}) {
    CAPTURE(x);
    const Interval values = values_at(x);
    const Interval band{values.lower - curve.noise(), values.upper + curve.noise()};
    const double step = 0.04 * band.width();
    const data::Table rows = Curve::table_of(
        Vector(4, x), {band.lower - step, band.lower, band.upper, band.upper + step});
    Check check(true);
    const Matrix lines = ask(check, *set, curve.model(), rows);
    check_close_around({lines[0][1], lines[0][2]}, band, 0.04);
    CHECK(Vector{lines[0][3], lines[1][3], lines[2][3], lines[3][3]} == Vector{1, 0, 0, 1});
    CHECK(check.warnings().take().empty());
    if (values.width() == 0) continue;
    Prediction noise_free(true);
    const Vector ends = ask(noise_free, *set, curve.model(), rows).front();
    check_close_around({ends[0], ends[1]}, values, 0.06);
  }

  const Matrix some = curve.grid(150);
  for (const double y : {0.9, 1.9}) {
    CAPTURE(y);
    std::vector<Interval> pieces;
    for (int i = 0; i <= 600; ++i) {
      const double x = i / 100.0;
      if (std::ranges::none_of(some, [&](const Vector& p) {
            return std::abs(y - curve.value(p[0], p[1], x)) <= curve.noise();
          }))
        continue;
      if (pieces.empty() || x - pieces.back().upper > 0.015) pieces.push_back({x, x});
      pieces.back().upper = x;
    }
    const model::Model model = curve.model();
    Inversion inversion(model, column_to_invert(model, "x"), {0, 6});
    const Vector found = ask(inversion, *set, model, Curve::table_of({0}, {y})).front();
    check_close_around({found[0], found[1]}, hull(pieces.front(), pieces.back()), 0.08);
    CHECK(found[2] == static_cast<double>(pieces.size()));
  }
}

TEST_CASE("the bands of very many rows are as sound and near as those of a few") {
  const Curve curve = GENERATE(saturation(), wave());
  const bool is_sorted = GENERATE(true, false);
  CAPTURE(curve.right_side, is_sorted);
  Random random(5);
  Vector x(6000);
  for (double& each : x) each = random.uniform(0, 3);
  if (is_sorted) std::ranges::sort(x);
  Prediction prediction;
  const Matrix lines =
      ask(prediction, *paving_of(curve.problem()), curve.model(), Curve::table_of(x, x));
  const Matrix feasible = curve.grid();
  for (std::size_t k = 0; k < x.size(); k += 97) {
    const Interval values =
        hull_over(feasible, [&](double a, double b) { return curve.value(a, b, x[k]); });
    check_close_around({lines[k][0], lines[k][1]},
                       {values.lower - curve.noise(), values.upper + curve.noise()}, 0.04);
  }
}

TEST_CASE("a pole of the model gives no false piece of an inverse") {
  const Curve curve = saturation();
  const model::Model model = curve.model();
  Inversion inversion(model, column_to_invert(model, "x"), {-20, 20});
  const Vector found =
      ask(inversion, *paving_of(curve.problem()), model, Curve::table_of({0}, {1.5})).front();
  CHECK(found[0] > 0.5);
  CHECK(found[2] == 1);
}

TEST_CASE("a set that tells only its support gives bands as near") {
  // A sliver along a = b, whose box would give a band 20 times as wide.
  const sets::EllipsoidSet set(solve::Frame{{2, 2}, {{1, 1}, {0.01, -0.01}}, 2}, 1);
  Matrix rim;
  for (int i = 0; i < 2000; ++i) {
    const double angle = i * std::numbers::pi / 1000;
    rim.push_back({2 + std::cos(angle) + 0.01 * std::sin(angle),
                   2 + std::cos(angle) - 0.01 * std::sin(angle)});
  }
  const data::Table rows = Curve::table_of({1, 3}, {0, 0});
  Prediction prediction(true);
  const Matrix lines = ask(prediction, set, model_of({"y = exp(-x*a/b)"}, rows), rows);
  for (const auto& [k, x] : {std::pair(0, 1.0), std::pair(1, 3.0)}) {
    check_close_around({lines[k][0], lines[k][1]},
                       hull_over(rim, [x = x](double a, double b) { return std::exp(-x * a / b); }),
                       0.03);
  }
}

TEST_CASE("several outputs of a nonlinear model are judged and inverted together") {
  const sets::BoxSet set({{1, 2}, {1, 2}});
  // Each reading of the second row suits some a·b, but no one product suits both.
  const data::Table rows =
      data::Table::from_values("table", {"x", "y", "z"}, {{1, 1}, {2, 2}, {4, 9}});
  const model::Model model = model_of({"y = a*b*x", "z = (a*b)^2*x"}, rows);
  Check check(true);
  const Matrix lines = ask(check, set, model, rows);
  CHECK(lines[0].back() == 0);
  CHECK(lines[1].back() == 1);

  // x = y²/z.
  Inversion inversion(model, column_to_invert(model, "x"), {0.1, 5});
  const Vector found = ask(inversion, set, model, rows).front();
  check_close_around({found[0], found[1]}, {1.9 * 1.9 / 4.1, 2.1 * 2.1 / 3.9}, 0.05);
}

TEST_CASE("the accuracy of a column widens a nonlinear band and inverse by what it can do") {
  const sets::BoxSet set({{1, 1.1}, {1, 1.2}});
  const data::Table rows = Curve::table_of({1}, {3});
  model::NoiseSpec noise;
  noise.columns = {{source("x"), source("0.05")}};
  const model::Model model = model_of({"y = a*exp(b*x)"}, rows, noise);
  Prediction prediction;
  const Vector band = ask(prediction, set, model, rows).front();
  check_close_around({band[0], band[1]}, {std::exp(0.95) - 0.1, 1.1 * std::exp(1.26) + 0.1}, 0.03);
  Inversion inversion(model, column_to_invert(model, "x"), {0, 3});
  const Vector found = ask(inversion, set, model, rows).front();
  check_close_around({found[0], found[1]}, {std::log(2.9 / 1.1) / 1.2 - 0.05, std::log(3.1) + 0.05},
                     0.03);
}

TEST_CASE("a band leaves out the parameters for which the model has no value, and says so") {
  const sets::BoxSet set({{1, 2}, {1, 2}});
  const data::Table rows = Curve::table_of({1.5, 0.5}, {0, 0});
  const model::Model model = model_of({"y = a*sqrt(x - b)"}, rows);
  Check check(true);
  const Matrix lines = ask(check, set, model, rows);
  check_close_around({lines[0][1], lines[0][2]}, {-0.1, 2 * std::sqrt(0.5) + 0.1}, 0.03);
  CHECK(lines[0][3] == 0);
  CHECK(std::isnan(lines[1][1]));
  CHECK(lines[1][3] == 1);
  const std::vector<std::string> warnings = check.warnings().take();
  REQUIRE(warnings.size() == 2);
  CHECK_THAT(warnings[0], Contains("row 1 has a band for only a part of the set"));
  CHECK_THAT(warnings[1], Contains("row 2 has no band"));
}
