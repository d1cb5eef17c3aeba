#include <hullfit/analysis/derived.hpp>
#include <hullfit/expression/function.hpp>
#include <hullfit/search/range.hpp>
#include <hullfit/sets/box_set.hpp>
#include <hullfit/sets/clipped_set.hpp>
#include <hullfit/sets/ellipsoid_set.hpp>
#include <hullfit/sets/polytope_set.hpp>
#include <hullfit/sets/union_set.hpp>
#include <hullfit/sets/zonotope_set.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <support/simulation.hpp>

#include "curves.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

using SetPointer = std::shared_ptr<const Set>;

/// Half the thickness of the slivers, which run from (1, 1) to (3, 3).
constexpr double thin = 1e-4;

Vector on_sliver(double u, double v) { return {2 + u + thin * v, 2 + u - thin * v}; }

/// |u|³ + |v|³ ≤ 1, as a third party might write it.
class Pebble final : public Set {
 public:
  Pebble() : Set("pebble", 2) {}

 protected:
  double do_support(VectorView d) const override {
    const double sum =
        std::pow(std::abs(d[0] + d[1]), 1.5) + std::pow(thin * std::abs(d[0] - d[1]), 1.5);
    return 2 * (d[0] + d[1]) + std::pow(sum, 2.0 / 3) + 1e-14 * (std::abs(d[0]) + std::abs(d[1]));
  }
  bool do_contains(VectorView p) const override {
    return std::pow(std::abs((p[0] + p[1]) / 2 - 2), 3) +
               std::pow(std::abs(p[0] - p[1]) / 2 / thin, 3) <=
           1;
  }
  Value do_save() const override { return {}; }
};

struct Sampled {
  SetPointer set;
  Matrix points;
};

/// For a part of the square of u and v.
Sampled sliver(SetPointer set, bool (*is_inside)(double u, double v)) {
  Sampled sampled{std::move(set)};
  for (int i = -200; i <= 200; ++i) {
    for (int k = -200; k <= 200; ++k) {
      if (is_inside(i / 200.001, k / 200.001))
        sampled.points.push_back(on_sliver(i / 200.001, k / 200.001));
    }
  }
  return sampled;
}

analysis::Derived::Bound bound_of(const std::string& text, const Set& set,
                                  const std::vector<std::string>& names = {"a", "b"}) {
  return analysis::Derived({source("q"), source(text)}, names).bound(set);
}

void check_sharp(const std::string& text, double (*value)(double, double), const Sampled& sampled) {
  CAPTURE(text, sampled.set->type());
  const auto [range, doubt] = bound_of(text, *sampled.set);
  // The grid falls short of the true range by up to 1% itself.
  check_close_around(range, hull_over(sampled.points, value), 0.02);
  CHECK(doubt.empty());
}

}  // namespace

TEST_CASE("any expression is bounded within 1% over a thin and tilted set of any type") {
  const SetPointer ellipse =
      std::make_shared<sets::EllipsoidSet>(solve::Frame{{2, 2}, {{1, 1}, {thin, -thin}}, 2}, 1);
  const std::vector<Halfspace> triangle{
      {{1, -1}, 2 * thin}, {{-1, -1}, -2}, {{thin - 1, thin + 1}, 4 * thin}};
  for (const Sampled& sampled :
       {sliver(ellipse, [](double u, double v) { return u * u + v * v <= 1; }),
        sliver(sets::clip(ellipse, {{-infinity, 2.5}, {}}),
               [](double u, double v) { return u * u + v * v <= 1 && u + thin * v <= 0.5; }),
        sliver(std::make_shared<sets::ZonotopeSet>(sets::Zonotope{{2, 2}, {1, 1, thin, -thin}, {}}),
               [](double, double) { return true; }),
        sliver(std::make_shared<sets::PolytopeSet>(triangle, Box(2)),
               [](double u, double v) { return u <= v; }),
        sliver(std::make_shared<Pebble>(), [](double u, double v) {
          return std::abs(u * u * u) + std::abs(v * v * v) <= 1;
        })}) {
    check_sharp(
        "a^2 - b^2", [](double a, double b) { return a * a - b * b; }, sampled);
    check_sharp(
        "a*b - 3.5*a", [](double a, double b) { return a * b - 3.5 * a; }, sampled);
    check_sharp(
        "sin(4*a)*sqrt(b) + 3000*(a - b)",
        [](double a, double b) { return std::sin(4 * a) * std::sqrt(b) + 3000 * (a - b); },
        sampled);
  }
}

TEST_CASE("a quantity that reads few of an ellipsoid's parameters is as sharp as on its shadow") {
  Random random(4);
  constexpr std::size_t n = 12;
  solve::Frame frame{Vector(n, 2), {}, n};
  double aa = 0;
  double ab = 0;
  double bb = 0;
  std::vector<std::string> names;
  for (std::size_t k = 0; k < n; ++k) {
    const Vector& axis =
        frame.axes.emplace_back(solve::scaled(random.gaussians(n), std::pow(0.4, k + 1)));
    aa += axis[0] * axis[0];
    ab += axis[0] * axis[1];
    bb += axis[1] * axis[1];
    names.emplace_back(1, static_cast<char>('a' + k));
  }
  Matrix rim;
  for (int i = 0; i < 6284; ++i) {
    const double along = std::cos(i / 1000.0) / std::sqrt(aa);
    rim.push_back(
        {2 + aa * along, 2 + ab * along + std::sqrt(bb - ab * ab / aa) * std::sin(i / 1000.0)});
  }
  const auto [range, doubt] = bound_of("a*b/(a + b)", sets::EllipsoidSet(frame, 1), names);
  check_close_around(range, hull_over(rim, [](double a, double b) { return a * b / (a + b); }),
                     0.011);
  CHECK(doubt.empty());
}

TEST_CASE("a derived quantity follows a set that is not convex") {
  for (const Curve& curve : {saturation(), wave(), ring(), delayed_root()}) {
    const Sampled sampled{paving_of(curve.problem()), curve.grid(1000)};
    CAPTURE(curve.right_side);
    check_sharp(
        "a^2 + b^2", [](double a, double b) { return a * a + b * b; }, sampled);
    check_sharp(
        "a - b", [](double a, double b) { return a - b; }, sampled);
    check_sharp(
        "abs(b)", [](double, double b) { return std::abs(b); }, sampled);
  }

  // Two of |a| ≤ 1, |b| ≤ 1 and |a + b| ≤ 1 hold. Its convex hull would let a·b reach −2.25.
  const Problem star = problem_from_rows({{1, 0}, {0, 1}, {1, 1}}, {0, 0, 0})
                           .set_noise_bound(1.0)
                           .set_outlier_count(1);
  check_close_around(bound_of("a*b", sets::UnionSet(star, std::nullopt)).range, {-2, 1}, 0.011);
  // 2|a + b| ≤ |a| + |b| + 1, whose convex hull holds (2/3, 2/3) and not only (1/2, 1/2).
  const Problem butterfly = problem_from_rows({{1, 1}}, {0})
                                .set_noise_bound(0.5)
                                .set_regressor_bounds({Vector{0.5}, Vector{0.5}})
                                .set_prior({{-3, 3}, {-3, 3}});
  check_close_around(bound_of("a*b", sets::UnionSet(butterfly, std::nullopt)).range, {-9, 0.25},
                     0.011);
}

TEST_CASE("an unbounded parameter or a false pole does not keep a range from being sharp") {
  const sets::BoxSet box({{0, 1}, {0, 1}, {}});
  const std::vector<std::string> names{"a", "b", "c"};
  check_close_around(bound_of("a*(1 - a) + b*b - b", box, names).range, {-0.25, 0.25}, 0.011);
  check_close_around(bound_of("1/(a*a - a + 0.5)", box, names).range, {2, 4}, 0.011);
  CHECK(bound_of("1/(a*a - b)", box, names).range == Interval());
  CHECK(bound_of("a*a*c - a", box, names).range == Interval());
}

TEST_CASE("a range that is not confirmed says how far off it may be") {
  const sets::BoxSet open({{1, 2}, {}});
  const auto [range, doubt] = bound_of("sin(b)*cos(b)*a", open);
  check_within({{-1, 1}}, {range});
  CHECK_THAT(doubt, Contains("The range of q is an outer bound"));

  // a·(1 − a), with no work to spend.
  expression::FunctionBuilder builder;
  const std::size_t a = builder.parameter(0);
  const std::size_t rest =
      builder.apply(Operation::sum, builder.number({1, 1}), builder.apply(Operation::negate, a));
  const search::FunctionRange found = search::range_over(
      sets::BoxSet({{0, 1}}), builder.finish(builder.apply(Operation::multiply, a, rest)),
      {.budget = 0});
  check_within({found.attained}, {{0, 0.25}});
  check_within({{0, 0.25}}, {found.outer});
  CHECK(found.gap() == Approx(1 - found.attained.width() / found.outer.width()));
  CHECK(found.gap() > 0.01);
}
