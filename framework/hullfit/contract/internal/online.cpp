#include <fmt/format.h>

#include <hullfit/analysis/tracking.hpp>
#include <hullfit/solve/region.hpp>

#include "clauses.hpp"

namespace hullfit::contract {
namespace {

/// Long enough for several windows, and short enough to refit at every row.
constexpr std::size_t most_samples = 30;
constexpr std::size_t most_proved_samples = 8;
constexpr double drift_rate = 1.0 / 64;

bool reaches(Interval outer, Interval inner) {
  const auto is_at_most = [](double low, double high) {
    return low <= high ||
           (std::isfinite(low) && low - high <= rounding_tolerance * (1 + std::abs(low)));
  };
  return is_at_most(outer.lower, inner.lower) && is_at_most(inner.upper, outer.upper);
}

/// The exact hull where it is known, and otherwise that of the case's feasible points.
Box least_hull(analysis::Tracking& refitted, const Case& test) {
  if (refitted.estimate().tight) return refitted.bounds();
  const std::optional<Problem> problem = refitted.samples().problem;
  if (problem && problem->noise_bound() &&
      states_only(*problem,
                  {Assumption::noise_bound, Assumption::several_outputs, Assumption::prior}))
    return solve::make_polytope(*problem)->hull().bounds;
  Box box(test.problem().parameter_count(), empty_interval);
  for (const Vector& point : test.reference().points) {
    for (std::size_t j = 0; j < box.size(); ++j) box[j] = hull(box[j], {point[j], point[j]});
  }
  return box;
}

void compare(analysis::Tracking& online, analysis::Tracking& refitted, const Case& test,
             const std::string& when) {
  const Estimate& estimate = online.estimate();
  const Box least = least_hull(refitted, test);
  for (std::size_t j = 0; j < least.size(); ++j) {
    const Interval side = online.bounds()[j];
    const auto fail = [&](std::string_view rival, Interval other) {
      throw Fault(fmt::format("an interval of {} that agrees with {}, which {}",
                              test.problem().parameter_names()[j], show(other), rival),
                  fmt::format("{}, the online interval is {}", when, show(side)));
    };
    if (!reaches(side, least[j])) fail("feasible values span", least[j]);
    if (refitted.estimate().tight && !reaches(least[j], side)) fail("refitting gives", least[j]);
    const Interval own = intersect(estimate.set->bounds()[j], test.problem().prior()[j]);
    if (!reaches(side, own) || !reaches(own, side)) fail("its set spans", own);
  }
}

analysis::TrackRules plain_rules(const Problem& problem) {
  return {.drift = {.limits = problem.prior()},
          .on_conflict = analysis::OnConflict::stop,
          .outliers = problem.outlier_count(),
          .constraints = problem.constraints()};
}

void check_under(analysis::TrackRules rules, const std::string& setting,
                 const SetEstimator& estimator, const Options& options, const Case& test,
                 const Context& context) {
  const auto batch = std::make_shared<const model::Samples>(model::Samples{test.problem()});
  analysis::Tracking online(estimator, options, rules, context);
  rules.updates_in_place = false;
  analysis::Tracking refitted(estimator, options, rules, context);
  const std::size_t count = batch->problem->sample_count();
  for (std::size_t sample = count - std::min(count, most_samples); sample < count; ++sample) {
    const std::string when = fmt::format("with {}, after row {}", setting, sample + 1);
    const std::size_t answered = online.in_place_count();
    const bool fits = online.update({batch, sample});
    const bool refit_fits = refitted.update({batch, sample});
    if (fits && !refit_fits)
      throw Fault("a conflict, as refitting finds", when + ", the online fit goes on");
    if (!fits) return;
    if (online.in_place_count() > answered) compare(online, refitted, test, when);
  }
}

}  // namespace

void check_online_fit(const SetEstimator& estimator, const Options& options, const Case& test,
                      const Context& context) {
  const Problem& problem = test.problem();
  const analysis::TrackRules plain = plain_rules(problem);
  check_under(plain, "no window", estimator, options, test, context);
  analysis::TrackRules rules = plain;
  rules.window = 2 * problem.parameter_count() + problem.outlier_count();
  check_under(rules, fmt::format("a window of {}", *rules.window), estimator, options, test,
              context);
  if (estimator.declaration().meaning == Meaning::varying || !problem.noise_bound() ||
      problem.energy_bound() || problem.nonlinear() || problem.output_error())
    return;
  rules = plain;
  rules.drift.rates.assign(problem.parameter_count(), drift_rate);
  check_under(rules, fmt::format("a drift of {}", drift_rate), estimator, options, test, context);
}

void check_online_proofs(const SetEstimator& estimator, const Options& options, const Case& test,
                         const Context& context) {
  const Problem& problem = test.problem();
  const auto batch = std::make_shared<const model::Samples>(model::Samples{problem});
  analysis::Tracking online(estimator, options, plain_rules(problem), context);
  for (std::size_t k = 0; k < std::min(problem.sample_count(), most_proved_samples); ++k) {
    const std::size_t answered = online.in_place_count();
    if (!online.update({batch, k})) return;
    if (online.in_place_count() == answered || !online.is_certified()) continue;
    const std::optional<ExactSet> exact =
        ExactSet::of(problem.slice(0, k + 1), test.reference().directions);
    try {
      if (exact) check_proved_bounds(online.bounds(), *exact, problem);
    } catch (const Fault& fault) {
      throw Fault(fault.expected(), fmt::format("online, after row {}: {}", k + 1, fault.what()));
    }
  }
}

}  // namespace hullfit::contract
