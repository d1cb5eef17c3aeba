// What a set and an estimator get for free, on the simplest of each.
#include <hullfit/sdk/estimator.hpp>
#include <support/checks.hpp>

using namespace hullfit;
using namespace hullfit::testing;

namespace {

/// The disc of radius 2 around (1, 0).
class Disc final : public Set {
 public:
  Disc() : Set("disc", 2) {}

 protected:
  double do_support(VectorView d) const override { return d[0] + 2 * std::hypot(d[0], d[1]); }
  bool do_contains(VectorView p) const override { return std::hypot(p[0] - 1, p[1]) <= 2; }
  Value do_save() const override { return {}; }
};

class DiscEstimator final : public SetEstimator {
 public:
  DiscEstimator()
      : SetEstimator({.name = "disc",
                      .honours = {Assumption::noise_bound},
                      .needs_one_of = {Assumption::noise_bound}}) {}

 protected:
  Estimate do_estimate(const Problem&, const Options&, const Context&) const override {
    return {.set = std::make_shared<Disc>(), .tight = true};
  }
  std::shared_ptr<const Set> do_load_set(const Value&) const override { return nullptr; }
};

Problem one_row() { return {{"a", "b"}, {Vector{1}, Vector{1}}, Vector{1}}; }

}  // namespace

TEST_CASE("bounds, bands and outlines follow from support") {
  const Disc disc;
  CHECK(disc.bounds() == Box{{-1, 3}, {-2, 2}});
  CHECK(disc.shape() == Shape::solid);
  CHECK(disc.save().at("type").text() == "disc");
  const Vector x{3, 4};
  const Vector noise{0.5};
  check_near(disc.predict({x, {}, noise}), {{-7.5, 13.5}}, 1e-12);
  CHECK(disc.explains({x, Vector{13.5}, noise}));
  CHECK_FALSE(disc.explains({x, Vector{13.51}, noise}));
  // With x₂ anywhere in [−1, 1], x·θ ranges over ±2.
  check_near({disc.range(Vector{0, 0}, Vector{0, 1})}, {{-2, 2}}, 1e-12);

  const Polygon outline = disc.outline(0, 1, {{-5, 5}, {-5, 5}}).at(0);
  CHECK(outline.size() > 30);
  for (const Point2 corner : outline)
    CHECK(Interval{2 - 1e-9, 2.01}.contains(std::hypot(corner.x - 1, corner.y)));
}

TEST_CASE("a set checks its arguments") {
  CHECK_THROWS_AS(Disc().support(Vector{1}), std::invalid_argument);
  CHECK_THROWS_AS(Disc().contains(Vector{1, std::nan("")}), std::invalid_argument);
}

TEST_CASE("no stated assumption is ignored in silence") {
  const DiscEstimator estimator;
  const auto refusal = [&](const Problem& problem) {
    return error_of([&] { estimator.estimate(problem); });
  };
  const Problem bounded = one_row().set_noise_bound(1.0);
  CHECK_THAT(refusal(one_row()), Contains("needs noise.bound"));
  CHECK_THAT(refusal(Problem(bounded).set_outlier_count(1)), Contains("noise.outliers"));
  CHECK_THAT(refusal(Problem(bounded).set_prior({{0, 1}, {}})), Contains("prior"));
  CHECK_THAT(refusal(Problem(bounded).set_regressor_bounds({Vector{1}, Vector{0}})),
             Contains("regressors"));
  CHECK(estimator.estimate(bounded).center == Vector{1, 0});
  const Estimate wider = estimator.estimate(Problem(bounded).set_energy_bound(1));
  CHECK_FALSE(wider.tight);
  CHECK_THAT(wider.notes.at(0), Contains("does not use noise.energy"));
}
