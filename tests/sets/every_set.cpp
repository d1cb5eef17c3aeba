// One set of each representation, with its area worked out by hand.
#include <hullfit/sets/box_set.hpp>
#include <hullfit/sets/clipped_set.hpp>
#include <hullfit/sets/ellipsoid_set.hpp>
#include <hullfit/sets/polytope_set.hpp>
#include <hullfit/sets/saved.hpp>
#include <hullfit/sets/union_set.hpp>
#include <hullfit/sets/varying_set.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <numbers>
#include <support/checks.hpp>
#include <support/simulation.hpp>

using namespace hullfit;
using namespace hullfit::sets;
using namespace hullfit::testing;

namespace {

using SetPointer = std::shared_ptr<const Set>;

struct Known {
  SetPointer set;
  Box bounds;
  double area;
};

SetPointer polytope(const std::vector<Halfspace>& sides) {
  return std::make_shared<PolytopeSet>(sides, Box(2));
}
SetPointer zonotope(const Vector& generators, const Matrix& free_axes = {}) {
  return std::make_shared<ZonotopeSet>(Zonotope{{1, 0}, generators, free_axes});
}
SetPointer ellipsoid(double radius, std::size_t rank = 2) {
  return std::make_shared<EllipsoidSet>(solve::Frame{{1, 0}, {{2, 0}, {0, 1}}, rank}, radius);
}

std::vector<Known> known_sets() {
  // 2|θ₁ + θ₂| ≤ |θ₁| + |θ₂| + 1 within [−1, 1]²: two corners of area 1/2 each, and two of 1.
  const Problem butterfly = problem_from_rows({{1, 1}}, {0})
                                .set_noise_bound(0.5)
                                .set_regressor_bounds({Vector{0.5}, Vector{0.5}})
                                .set_prior({{-1, 1}, {-1, 1}});
  return {{std::make_shared<BoxSet>(Box{{0, 2}, {-1, 2}}), {{0, 2}, {-1, 2}}, 6},
          {polytope({{{-1, 0}, 0}, {{0, -1}, 0}, {{1, 2}, 2}, {{1, 1}, 5}}), {{0, 2}, {0, 1}}, 1},
          {ellipsoid(1), {{-1, 3}, {-1, 1}}, 2 * std::numbers::pi},
          {zonotope({1, 0, 0, 1, 1, 1}), {{-1, 3}, {-2, 2}}, 12},
          {std::make_shared<VaryingSet>(Vector{0, 0}, Matrix{{1, 1}, {1, -1}}, Matrix{{0.5}}, true),
           {{-2, 2}, {-2, 2}},
           8},
          {std::make_shared<UnionSet>(butterfly, std::nullopt), {{-1, 1}, {-1, 1}}, 3}};
}

double area_of(const std::vector<Polygon>& polygons) {
  double total = 0;
  for (const Polygon& polygon : polygons) {
    double twice = 0;
    for (std::size_t i = 0; i < polygon.size(); ++i) {
      const Point2 next = polygon[(i + 1) % polygon.size()];
      twice += polygon[i].x * next.y - next.x * polygon[i].y;
    }
    total += std::abs(twice) / 2;
  }
  return total;
}

}  // namespace

TEST_CASE("bounds, volume, outline, membership and support agree, also after saving") {
  for (const Known& known : known_sets()) {
    for (const SetPointer& set : {known.set, load(known.set->save())}) {
      CAPTURE(set->type());
      CHECK(set->shape() == Shape::solid);
      check_within(known.bounds, set->bounds());
      check_near(set->bounds(), known.bounds, 1e-12);
      CHECK(set->volume().value() == Approx(known.area));
      CHECK(area_of(set->outline(0, 1, {{-4, 4}, {-4, 4}})) == Approx(known.area).epsilon(0.002));

      Random random(1);
      const std::vector<Halfspace> sides = set->polyhedron().halfspaces;
      int inside = 0;
      double excess = -infinity;
      for (int i = 0; i < 80 * 80; ++i) {
        const int row = i / 80;
        const Vector point{-3.9513 + 0.1 * (i % 80), -3.9471 + 0.1 * row};
        if (!set->contains(point)) continue;
        ++inside;
        const Vector direction = random.gaussians(2);
        excess = std::max(excess, solve::dot(direction, point) - set->support(direction));
        for (const Halfspace& side : sides)
          excess = std::max(excess, solve::dot(side.normal, point) - side.offset);
      }
      CHECK(excess <= 0);
      CHECK(inside / 100.0 == Approx(known.area).margin(0.15));
    }
  }
}

TEST_CASE("empty, point, flat and unbounded sets are told apart, also after saving") {
  const std::vector<Halfspace> line{{{1, -1}, 0}, {{-1, 1}, 0}};
  const auto part_of_line = [&](double from, double to) {
    return polytope({line[0], line[1], {{-1, 0}, -from}, {{1, 0}, to}});
  };
  const std::vector<std::pair<Shape, std::vector<SetPointer>>> cases{
      {Shape::empty,
       {part_of_line(2, 1), std::make_shared<BoxSet>(Box{empty_interval, {}}),
        clip(ellipsoid(1), {{5, 6}, {}})}},
      {Shape::point,
       {part_of_line(1, 1), ellipsoid(0), zonotope({}),
        std::make_shared<BoxSet>(Box{{1, 1}, {2, 2}})}},
      {Shape::flat,
       {part_of_line(1, 2), zonotope({1, 1, -2, -2}),
        std::make_shared<BoxSet>(Box{{1, 1}, {2, 3}})}},
      {Shape::unbounded,
       {polytope(line), ellipsoid(1, 1), zonotope({1, 0}, {{1, 1}}),
        std::make_shared<BoxSet>(Box{{0, 1}, {0, infinity}})}}};
  for (const auto& [shape, sets] : cases) {
    for (const SetPointer& original : sets) {
      for (const SetPointer& set : {original, load(original->save())}) {
        INFO(set->type() << " as " << static_cast<int>(shape));
        CHECK(set->shape() == shape);
        CHECK(set->volume() == (shape == Shape::unbounded ? infinity : 0));
        CHECK(set->outline(0, 1, {{-4, 4}, {-4, 4}}).empty() == (shape == Shape::empty));
      }
    }
  }
}

TEST_CASE("a set with outliers is outlined as the union that it is") {
  // Two of |θ₁| ≤ 1, |θ₂| ≤ 1 and |θ₁ + θ₂| ≤ 1 hold: three parallelograms of area 4, in a star.
  const Problem problem = problem_from_rows({{1, 0}, {0, 1}, {1, 1}}, {0, 0, 0})
                              .set_noise_bound(1.0)
                              .set_outlier_count(1);
  const std::vector<Polygon> pieces =
      UnionSet(problem, std::nullopt).outline(0, 1, {{-4, 4}, {-4, 4}});
  REQUIRE(pieces.size() == 3);
  for (const Polygon& piece : pieces) CHECK(area_of({piece}) == Approx(4).epsilon(0.002));
}

TEST_CASE("a clipped set keeps within its box") {
  const SetPointer half = load(clip(ellipsoid(1), {{1, infinity}, {}})->save());
  check_near(half->bounds(), {{1, 3}, {-1, 1}}, 1e-12);
  CHECK(half->contains(Vector{2, 0}));
  CHECK_FALSE(half->contains(Vector{0, 0}));
}

TEST_CASE("a polytope judges several outputs jointly") {
  const SetPointer triangle = known_sets()[1].set;
  const Vector both{1, 0, 0, 1};
  const Vector noise{0.01, 0.01};
  CHECK(triangle->explains({both, Vector{1, 0.5}, noise}));
  CHECK_FALSE(triangle->explains({both, Vector{1.9, 0.9}, noise}));
}

TEST_CASE("a zonotope with too many generators saves as a set around it") {
  Random random(3);
  const SetPointer set = zonotope(random.gaussians(60'000));
  const Value saved = set->save();
  CHECK(saved.at("complete") == Value(false));
  const SetPointer loaded = load(saved);
  CHECK(loaded->bounds() == set->bounds());
  for (int i = 0; i < 20; ++i) {
    const Vector direction = random.gaussians(2);
    CHECK(loaded->support(direction) >= set->support(direction));
  }
}
