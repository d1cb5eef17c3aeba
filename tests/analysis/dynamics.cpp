// Verdicts and gains against dense samples of the set, judged by the Schur–Cohn test.
#include <hullfit/analysis/dynamics.hpp>
#include <hullfit/sets/box_set.hpp>

#include "dynamic_plants.hpp"

using namespace hullfit;
using namespace hullfit::testing;
using analysis::Stability;

namespace {

/// Of 1 + a₁/z + a₂/z² + …
bool is_stable(Vector a) {
  for (; !a.empty(); a.pop_back()) {
    const double reflection = a.back();
    if (std::abs(reflection) >= 1) return false;
    const Vector before = a;
    for (std::size_t i = 0; i + 1 < a.size(); ++i)
      a[i] = (before[i] - reflection * before[a.size() - 2 - i]) / (1 - reflection * reflection);
  }
  return true;
}

analysis::Dynamics dynamics_over(const model::Model& model, const Set& set) {
  Vector center;
  for (const Interval side : set.bounds())
    center.push_back(side.is_bounded() ? side.midpoint() : 0);
  return analysis::dynamics_of(model, {set, set.bounds(), center}).value();
}

Stability verdict_over(const std::string& equation, const Box& box) {
  return dynamics_over(bind_plant({"a", "b"}, {equation}), sets::BoxSet(box)).stability;
}

/// No sample speaks against a verdict, and samples of both kinds leave only `mixed`.
void check_verdict(Stability verdict, const std::vector<bool>& are_stable) {
  const auto stable =
      static_cast<std::size_t>(std::count(are_stable.begin(), are_stable.end(), true));
  CAPTURE(name_of(verdict), stable, are_stable.size());
  if (verdict == Stability::stable) CHECK(stable == are_stable.size());
  if (verdict == Stability::unstable) CHECK(stable == 0);
  if (verdict == Stability::mixed) CHECK((stable > 0 && stable < are_stable.size()));
  CHECK(verdict != Stability::undecided);
}

}  // namespace

TEST_CASE("the verdict on stability agrees with samples of the set") {
  const model::Model model = bind_plant({"a1", "a2", "a3", "a4"},
                                        {"y = -a1*y[k-1] - a2*y[k-2] - a3*y[k-3] - a4*y[k-4] + u"});
  Random random(6);
  std::map<Stability, int> counts;
  for (int trial = 0; trial < 60; ++trial) {
    // Two pairs of poles, near the unit circle on either side.
    const Vector radii{random.uniform(0.5, 1.1), random.uniform(0.8, 1.1)};
    const Vector p{-2 * radii[0] * std::cos(random.uniform(0, 3)), radii[0] * radii[0]};
    const Vector q{-2 * radii[1] * std::cos(random.uniform(0, 3)), radii[1] * radii[1]};
    Box box;
    for (const double a :
         {p[0] + q[0], p[1] + q[1] + p[0] * q[0], p[0] * q[1] + p[1] * q[0], p[1] * q[1]})
      box.push_back({a - random.uniform(0, 0.03), a + random.uniform(0, 0.03)});
    const sets::BoxSet set(box);
    std::vector<bool> are_stable;
    for (const Vector& point : samples_of(set, corners_of(box), 1000))
      are_stable.push_back(is_stable(point));
    CAPTURE(trial);
    const Stability verdict = dynamics_over(model, set).stability;
    check_verdict(verdict, are_stable);
    ++counts[verdict];
  }
  for (const Stability each : {Stability::stable, Stability::unstable, Stability::mixed})
    CHECK(counts[each] >= 5);
}

TEST_CASE("the verdict on coupled outputs agrees with samples of the set") {
  const model::Model model = bind_plant(coupled.parameters, coupled.equations);
  Random random(7);
  std::map<Stability, int> counts;
  for (int trial = 0; trial < 30; ++trial) {
    Box box;
    for (std::size_t j = 0; j < 4; ++j) {
      const double low = random.uniform(0.2, 1.2);
      box.push_back({low, low + 0.1});
    }
    const sets::BoxSet set(box);
    std::vector<bool> are_stable;
    for (const Vector& p : samples_of(set, corners_of(box), 500)) {
      // (1 − a/z)(1 − 1/z + d/z²) + b·c/z
      are_stable.push_back(is_stable({p[1] * p[2] - 1 - p[0], p[3] + p[0], -p[0] * p[3]}));
    }
    CAPTURE(trial);
    const Stability verdict = dynamics_over(model, set).stability;
    check_verdict(verdict, are_stable);
    ++counts[verdict];
  }
  CHECK(counts.size() == 3);
}

TEST_CASE("a set is judged by its own shape, not by its box") {
  // A sliver along a1 + a2 = −0.999, whose box holds models with A(1) < 0.
  const sets::PolytopeSet sliver({{{1, 1}, -0.9989}, {{-1, -1}, 0.9991}}, {{-1.9, -1.7}, {0, 1}});
  const analysis::Dynamics dynamics =
      dynamics_over(bind_plant({"a", "b"}, {"y = -a*y[k-1] - b*y[k-2] + 0.001*u"}), sliver);
  CHECK(dynamics.stability == Stability::stable);
  check_near(Box{dynamics.gains.at(0).range}, {{1 / 1.1, 1 / 0.9}}, 1e-9);
}

TEST_CASE("a pole on the unit circle is not stable") {
  CHECK(verdict_over("y = y[k-1] + a*u + b*v", {{1, 2}, {1, 2}}) == Stability::unstable);
  CHECK(verdict_over("y - y[k-1] = a*(y[k-1] - y[k-2]) + b*u", {{0.1, 0.3}, {1, 2}}) ==
        Stability::unstable);
  CHECK(verdict_over("y = a*y[k-1] + b*u", {{0.9, 1}, {1, 2}}) != Stability::stable);
  CHECK(verdict_over("y = a*y[k-1] + b*u", {{0.9, 1 - 1e-12}, {1, 2}}) == Stability::stable);
}

TEST_CASE("an unbounded set has a verdict and a gain where its free parameters allow") {
  CHECK(verdict_over("y = a*y[k-1] + b*u", {{0.1, 0.3}, {}}) == Stability::stable);
  CHECK(verdict_over("y = a*y[k-1] + b*u", {{}, {1, 2}}) == Stability::mixed);
  const model::Model model = bind_plant({"a", "b", "c"}, {"y = a*y[k-1] + b*u + c*v"});
  const auto gains = dynamics_over(model, sets::BoxSet({{0.5, 0.75}, {1, 2}, {1, infinity}})).gains;
  check_near(Box{gains.at(0).range, gains.at(1).range}, {{2, 8}, {2, infinity}}, 1e-9);
}

TEST_CASE("gains hold those of the set's corners, and no more") {
  const KnownPlant* plant = GENERATE(&second_order, &coupled);
  const Experiment experiment(*plant, 0.3, 60);
  const auto polytope = solve::make_polytope(experiment.problem());
  const sets::PolytopeSet set(polytope);
  const std::vector<analysis::Gain> gains = dynamics_over(experiment.model, set).gains;
  REQUIRE(gains.size() == plant->laws.size());
  Box sampled(gains.size(), empty_interval);
  for (const Vector& point : samples_of(set, polytope->geometry()->vertices, 100)) {
    const Matrix outputs = plant->run(point, Vector(400, 1));
    for (std::size_t i = 0; i < gains.size(); ++i)
      sampled[i] = hull(sampled[i], {outputs[i].back(), outputs[i].back()});
  }
  for (std::size_t i = 0; i < gains.size(); ++i) {
    check_within({sampled[i]}, {gains[i].range}, 1e-8);
    check_within({gains[i].range}, {sampled[i]}, gains.size() == 1 ? 1e-7 : 0.01);
  }
}

TEST_CASE("only lagged outputs give dynamics, and only linear ones a verdict") {
  const sets::BoxSet set({{0.1, 0.2}, {1, 2}});
  for (const char* equation : {"y = a*u + b*v", "y = a*u[k-1] + b*u[k-2]"})
    CHECK_FALSE(
        analysis::dynamics_of(bind_plant({"a", "b"}, {equation}), {set, set.bounds(), {0.1, 1}}));
  CHECK(verdict_over("y = a*y[k-1]^2 + b*u", set.bounds()) == Stability::undecided);
}
