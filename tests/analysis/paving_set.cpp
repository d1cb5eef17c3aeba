#include <hullfit/search/pieces.hpp>
#include <hullfit/search/set_task.hpp>
#include <hullfit/sets/ellipsoid_set.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <numbers>
#include <support/simulation.hpp>

#include "curves.hpp"

using namespace hullfit;
using namespace hullfit::search;
using namespace hullfit::testing;

namespace {

bool is_inside(const Polygon& polygon, Point2 p) {
  bool inside = false;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Point2 a = polygon[i];
    const Point2 b = polygon[(i + 1) % polygon.size()];
    if ((a.y > p.y) != (b.y > p.y) && p.x < a.x + (p.y - a.y) / (b.y - a.y) * (b.x - a.x))
      inside = !inside;
  }
  return inside;
}

bool is_within(const std::vector<Halfspace>& sides, const Vector& point) {
  return std::ranges::all_of(
      sides, [&](const Halfspace& side) { return solve::dot(side.normal, point) <= side.offset; });
}

Box hull_of(const Matrix& points) {
  return {hull_over(points, [](double a, double) { return a; }),
          hull_over(points, [](double, double b) { return b; })};
}

}  // namespace

TEST_CASE("a paving follows the feasible points of a dense grid, also after saving") {
  const Curve curve = GENERATE(saturation(), wave(), ring(), delayed_root());
  CAPTURE(curve.right_side);
  const Search search = searched(curve.problem());
  const auto fitted = std::make_shared<const PavingSet>(curve.problem(), search);
  const Matrix feasible = curve.grid();
  CHECK(fitted->save().at("complete") == Value(true));
  for (const auto& set : {fitted, PavingSet::load(fitted->save())}) {
    CHECK(set->bounds() == search.bounds());
    CHECK(set->shape() == Shape::solid);
    Random random(1);
    for (int i = 0; i < 12; ++i) {
      const Vector d = random.gaussians(2);
      check_close_around(
          set->range(d),
          hull_over(feasible, [&](double a, double b) { return d[0] * a + d[1] * b; }), 0.05);
    }

    const Box& bounds = set->bounds();
    const std::vector<Polygon> outline = set->outline(0, 1, {curve.prior[0], curve.prior[1]});
    const std::vector<Halfspace> sides = set->polyhedron().halfspaces;
    const auto& cover =
        *static_cast<const std::vector<ConvexCell>*>(set->extension(cover_extension));
    int inside = 0;
    int drawn = 0;
    int covered = 0;
    int faults = 0;
    for (int i = 0; i < 3000; ++i) {
      const Vector point{random.uniform(bounds[0].lower, bounds[0].upper),
                         random.uniform(bounds[1].lower, bounds[1].upper)};
      const bool is_feasible = curve.is_feasible(point[0], point[1]);
      const bool is_drawn = std::ranges::any_of(outline, [&](const Polygon& each) {
        return is_inside(each, {point[0], point[1]});
      });
      const bool is_covered = std::ranges::any_of(cover, [&](const ConvexCell& cell) {
        return cell.box[0].contains(point[0]) && cell.box[1].contains(point[1]) &&
               is_within(cell.halfspaces, point);
      });
      inside += is_feasible;
      drawn += is_drawn;
      covered += is_covered;
      faults += set->contains(point) != is_feasible;
      faults += is_feasible && !(is_drawn && is_covered && is_within(sides, point));
    }
    CHECK(faults == 0);
    CHECK(inside > 100);
    CHECK(drawn <= (curve.outliers == 0 ? 1.05 : 1.2) * inside);
    CHECK(covered <= (curve.outliers == 0 ? 1.05 : 1.5) * inside);
  }
}

TEST_CASE("separate pieces are counted, listed with a point, and drawn apart") {
  const auto [curve, count] =
      GENERATE(table<Curve, std::size_t>({{saturation(), 1}, {wave(), 2}, {ring(), 1}}));
  CAPTURE(curve.right_side);
  Search search = searched(curve.problem());
  const std::vector<Piece> pieces = find_pieces(search, 2, 10'000'000);
  REQUIRE(pieces.size() == count);
  for (const Piece& piece : pieces) {
    REQUIRE(piece.point.size() == 2);
    CHECK(curve.is_feasible(piece.point[0], piece.point[1]));
  }
  CHECK(std::ranges::all_of(curve.grid(), [&](const Vector& point) {
    return std::ranges::any_of(pieces, [&](const Piece& piece) {
      return piece.bounds[0].contains(point[0]) && piece.bounds[1].contains(point[1]);
    });
  }));
  if (count == 2) {
    CHECK(pieces[0].bounds[1].upper * pieces[1].bounds[1].upper < 0);
    CHECK(PavingSet(curve.problem(), search).outline(0, 1, {{0, 4}, {-2, 2}}).size() == 2);
  }
}

TEST_CASE("very many cells are merged into few that hold them and keep their gaps") {
  Task task = task_of(wave().problem());
  task.cells.clear();
  for (int i = 0; i < 100; ++i) {
    for (int k = 0; k < 100; ++k) {
      const Interval b{0.5 + k * 0.01, 0.5 + (k + 1) * 0.01};
      for (const Interval side : {b, Interval{-b.upper, -b.lower}})
        task.cells.push_back({{{1 + i * 0.02, 1 + (i + 1) * 0.02}, side}});
    }
  }
  const Search search(task);
  const PavingSet set(wave().problem(), search);
  const std::vector<Box>& cells = feasible_cells_of(set)->cells;
  CHECK(set.bounds() == search.bounds());
  CHECK(cells.size() <= 128);
  CHECK(std::ranges::none_of(cells, [](const Box& cell) { return cell[1].contains(0); }));
  CHECK(std::ranges::all_of(task.cells, [&](const Cell& each) {
    return std::ranges::any_of(cells,
                               [&](const Box& cell) { return hull(cell, each.box) == cell; });
  }));
}

TEST_CASE("a long record saves the samples that shape its set") {
  Curve curve = saturation();
  curve.x.clear();
  curve.y.clear();
  Random random(2);
  for (int k = 0; k < 3'000; ++k) {
    curve.x.push_back(random.uniform(0, 5));
    curve.y.push_back(curve.value(4, 2, curve.x.back()) + random.uniform(-0.19, 0.19));
  }
  const auto set = paving_of(curve.problem());
  const Value saved = set->save();
  CHECK(saved.at("complete") == Value(false));
  CHECK(saved.at("problem").at("outputs").list().size() < 1200);
  const auto loaded = PavingSet::load(saved);
  CHECK(loaded->bounds() == set->bounds());
  CHECK(loaded->contains(Vector{4, 2}));
  CHECK(loaded->save().at("complete") == Value(false));
  curve.prior = set->bounds();
  check_close_around(loaded->range(Vector{1, -1}),
                     hull_over(curve.grid(80), [](double a, double b) { return a - b; }), 0.1);
}

TEST_CASE("a prior set of any type cuts a search down to the common points") {
  const Curve later = ring();
  const auto wild = delayed_root();
  const auto disc =
      std::make_shared<sets::EllipsoidSet>(solve::Frame{{1, 1}, {{1, 1}, {0.2, -0.2}}, 2}, 1);
  using Inside = std::function<bool(const Vector&)>;
  const auto [prior, is_in_prior] = GENERATE_REF(table<std::shared_ptr<const Set>, Inside>(
      {{paving_of(wave().problem()),
        [](const Vector& p) {
          return p[0] >= 1 && std::abs(p[1]) <= 1.6 && wave().is_feasible(p[0], p[1]);
        }},
       {paving_of(wild.problem()),
        [wild](const Vector& p) { return wild.is_feasible(p[0], p[1]); }},
       {disc, [](const Vector& p) {
          return std::hypot((p[0] + p[1]) / 2 - 1, (p[0] - p[1]) / 0.4) <= 1;
        }}}));
  CAPTURE(prior->bounds()[0].lower);
  Matrix common = later.grid(900);
  std::erase_if(common, std::not_fn(is_in_prior));
  const Problem problem = later.problem().set_prior_set(prior);
  const Search search = searched(problem);
  for (std::size_t j = 0; j < 2; ++j)
    check_close_around(search.bounds()[j], hull_of(common)[j], 0.06);
  for (const Vector& point : search.points()) CHECK(prior->contains(point));
  const auto loaded = PavingSet::load(PavingSet(problem, search).save());
  CHECK(loaded->contains(common.front()));
  CHECK_FALSE(loaded->contains(Vector{1.9, 0.1}));
}

TEST_CASE("a malformed paving is refused with its cause") {
  const Value sound = paving_of(saturation().problem())->save();
  const auto with_problem = [&](const char* key, const Value& value) {
    return Value(sound).set("problem", Value(sound.at("problem")).set(key, value));
  };
  const auto with_step = [&](const Value::List& step) {
    return with_problem("model", Value(sound.at("problem").at("model"))
                                     .set("outputs", Value::List{Value::List{Value(step)}}));
  };
  const auto refuses = [](const Value& saved, const std::string& words) {
    CHECK_THROWS_WITH(PavingSet::load(saved), Contains(words));
  };
  refuses(with_step({"erf", 0}), "unknown operation 'erf'");
  refuses(with_step({"sum", 0}), "wrong number of arguments");
  refuses(with_step({"exp", 0}), "step 1 of a function is malformed");
  refuses(with_step({"parameter", 2}), "step 1 of a function is malformed");
  refuses(with_problem("outputs", Vector{1}), "expected 1 entries, found 4");
  refuses(with_problem("noise_bound", Vector{1, 1, 1, -1}), "not negative");
  refuses(Value(sound).set("points", Matrix{{1}}), "each point must have 2");
  refuses(Value(sound).set("lower", Vector{0, 0}), "not the hull of its cells");
  refuses(Value(sound).set("cells",
                           Value::List{Value::Map{{"lower", Vector{1}}, {"upper", Vector{2}}}}),
          "an interval for each parameter");
}
