// An estimator with a set type of its own: a diamond around the feasible set.
#include <hullfit/sdk/plugin.hpp>
#include <hullfit/sets/box_set.hpp>
#include <hullfit/solve/consistency.hpp>
#include <hullfit/solve/region.hpp>

#include "diamond_set.hpp"

namespace {

using namespace hullfit;

/// Starts from the diamond inside the box, and grows it until each of its 2ⁿ faces clears the set.
std::shared_ptr<const Set> diamond_around(solve::Region& feasible, const Context& context) {
  Vector center;
  Vector radii;
  for (const Interval side : feasible.hull().bounds) {
    center.push_back(side.midpoint());
    radii.push_back(side.width() / 2 + 1e-6 * side.magnitude() + 1e-100);
  }
  double growth = 0;
  for (std::size_t signs = 0; signs < std::size_t{1} << center.size(); ++signs) {
    context.check_cancelled();
    Vector normal;
    double at_center = 0;
    for (std::size_t j = 0; j < center.size(); ++j) {
      normal.push_back(((signs >> j & 1) != 0 ? 1 : -1) / radii[j]);
      at_center += normal[j] * center[j];
    }
    growth = std::max(growth, feasible.support(normal) - at_center);
  }
  // A margin against rounding. It is no proof, so the estimate is not marked certified.
  for (double& radius : radii) radius *= growth + 1e-6;
  return std::make_shared<DiamondSet>(center, radii);
}

class DiamondEstimator final : public SetEstimator {
 public:
  DiamondEstimator()
      : SetEstimator(
            {.name = "diamond",
             .summary = "a diamond around the feasible set",
             .honours = {Assumption::noise_bound, Assumption::several_outputs, Assumption::prior},
             .needs_one_of = {Assumption::noise_bound}}) {}

 protected:
  std::optional<std::string> do_refusal(const Problem& problem,
                                        const Options& /*options*/) const override {
    if (problem.parameter_count() > 12) return "it takes at most 12 parameters";
    return std::nullopt;
  }

  Estimate do_estimate(const Problem& problem, const Options& /*options*/,
                       const Context& context) const override {
    const auto feasible = solve::make_polytope(problem, context);
    if (feasible->is_empty()) return {.conflict = solve::find_conflict(problem, context)};
    // No diamond holds an unbounded set.
    const Box& bounds = feasible->hull().bounds;
    if (!is_bounded(bounds)) return {.set = std::make_shared<sets::BoxSet>(bounds)};
    return {.set = diamond_around(*feasible, context)};
  }

  std::shared_ptr<const Set> do_load_set(const Value& saved) const override {
    if (saved.at("type").text() != "diamond") return sets::load(saved);
    return std::make_shared<DiamondSet>(saved.at("center").vector(), saved.at("radii").vector());
  }
};

}  // namespace

HULLFIT_PLUGIN(DiamondEstimator)
