#include <fmt/core.h>

#include <hullfit/analysis/stopwatch.hpp>
#include <hullfit/host/dynamics.hpp>
#include <hullfit/host/prior_contact.hpp>
#include <hullfit/host/run.hpp>

#include "internal/findings.hpp"

namespace hullfit::host {
namespace {

constexpr double training_seconds = 1;
constexpr double validation_seconds = 4;

void inherit_doubts(Outcome& outcome, const std::string& name, bool certified, bool complete) {
  Estimate& estimate = outcome.estimate;
  if (estimate.certified && !certified) {
    estimate.certified = false;
    estimate.notes.push_back(
        fmt::format("The prior '{}' is not proved against rounding, so neither is this.", name));
  }
  if (!complete && estimate.set) {
    estimate.tight = false;
    estimate.notes.push_back(fmt::format(
        "The prior '{}' was saved as a simpler set around it, so these are outer bounds.", name));
  }
}

void estimate(Outcome& outcome, const Outcome* earlier, const Dataset& dataset,
              const Context& context) {
  const Step& step = outcome.step;
  Problem& problem = outcome.problem.emplace(dataset.problem());
  if (earlier != nullptr && earlier->status == Status::empty) {
    outcome.estimate = {.conflict = earlier->estimate.conflict,
                        .certified = earlier->estimate.certified,
                        .notes = {fmt::format("Its prior '{}' is empty.", earlier->step.name)}};
    return;
  }
  if (earlier != nullptr) problem.set_prior_set(earlier->estimate.set);
  if (step.saved_prior) problem.set_prior_set(step.saved_prior->set);
  context.progress("estimating", 0);
  const analysis::Stopwatch stopwatch;
  outcome.estimate = step.plugin.estimator->estimate(problem, step.options, context);
  outcome.seconds = stopwatch.seconds();
  if (outcome.estimate.set && !dataset.training.undecided_rows.empty())
    outcome.estimate.tight = false;
  if (earlier != nullptr)
    inherit_doubts(outcome, earlier->step.name, earlier->estimate.certified, true);
  if (const auto& saved = step.saved_prior)
    inherit_doubts(outcome, saved->name, saved->certified, saved->complete);
  if (step.saved_prior && step.saved_prior->is_refuted)
    outcome.estimate.notes.push_back(step.saved_prior->refutation());
}

/// The centre of an interval that the prior has cut: a midpoint stays one, and any other moves in.
double center_within(Interval side, Interval uncut, double center) {
  const bool is_midpoint = !uncut.is_bounded() ? std::isnan(center) : center == uncut.midpoint();
  if (is_midpoint && side != uncut && side.is_bounded()) return side.midpoint();
  return std::clamp(center, side.lower, side.upper);
}

void settle_status(Outcome& outcome, const Dataset& dataset) {
  Estimate& estimate = outcome.estimate;
  if (estimate.set) outcome.bounds = intersect(estimate.set->bounds(), outcome.problem->prior());
  if (!estimate.set || is_empty(outcome.bounds)) {
    if (!estimate.conflict)
      estimate = {.conflict = Conflict{},
                  .certified = estimate.certified,
                  .notes = {"The set lies outside the prior."}};
    outcome.bounds.clear();
    outcome.status = Status::empty;
    outcome.volume = 0;
    return;
  }
  for (std::size_t j = 0; j < outcome.bounds.size(); ++j) {
    const Interval stated = dataset.stated_prior[j];
    outcome.bounds[j] = {std::clamp(outcome.bounds[j].lower, stated.lower, stated.upper),
                         std::clamp(outcome.bounds[j].upper, stated.lower, stated.upper)};
    estimate.center[j] =
        center_within(outcome.bounds[j], estimate.set->bounds()[j], estimate.center[j]);
  }
  outcome.shape = estimate.set->shape();
  outcome.status = is_bounded(outcome.bounds) ? Status::ok : Status::unbounded;
}

void measure(Outcome& outcome, const Dataset& dataset, Extras extras, const Context& context) {
  const Set& set = *outcome.estimate.set;
  const std::size_t n = set.dimension();
  const bool small = is_small(dataset.problem());
  if (std::string contact = describe_prior_contact(outcome, dataset); !contact.empty())
    outcome.estimate.notes.push_back(std::move(contact));
  add_attained(outcome, dataset);
  add_reliability(outcome, dataset);
  add_derived(outcome, dataset, context);
  if (extras.saved_sets) {
    context.progress("saving the set", 0);
    const analysis::Stopwatch stopwatch;
    outcome.saved_set = set.save();
    outcome.saving_seconds = stopwatch.seconds();
  }
  if (extras.saved_sets || extras.scores || (small && n <= 4) || outcome.shape != Shape::solid)
    outcome.volume = set.volume();
  if (outcome.volume && !(*outcome.volume >= 0))
    throw std::runtime_error("the set's volume is NaN or negative");
  if (extras.scores || small) {
    outcome.training = (extras.scores ? analysis::score : analysis::score_in_passing)(
        set, dataset.training, training_seconds, context);
  }
  if (dataset.validation)
    outcome.validation = analysis::score(set, *dataset.validation, validation_seconds, context);
}

Context named_context(const Context& context, const std::string& name) {
  const auto is_cancelled = [context] {
    try {
      context.check_cancelled();
      return false;
    } catch (const Cancelled&) {
      return true;
    }
  };
  return Context(
      context.thread_count(),
      [context, name](std::string_view stage, double fraction) {
        context.progress(fmt::format("{}: {}", name, stage), fraction);
      },
      is_cancelled);
}

}  // namespace

std::string_view version() { return HULLFIT_VERSION; }

std::string_view name_of(Status status) {
  switch (status) {
    case Status::ok:
      return "ok";
    case Status::unbounded:
      return "unbounded";
    case Status::empty:
      return "empty";
    case Status::failed:
      break;
  }
  return "failed";
}

std::vector<Outcome> run_steps(const std::vector<Step>& steps, const Dataset& dataset,
                               Extras extras, const Context& context, const Guard& guard) {
  extras.scores = extras.scores || dataset.validation.has_value();
  std::vector<Outcome> outcomes;
  for (const Step& step : steps) {
    const Outcome* earlier = step.prior_step ? &outcomes[*step.prior_step] : nullptr;
    Outcome outcome{step};
    if (earlier != nullptr && earlier->status == Status::failed) {
      outcome.message = fmt::format("its prior '{}' failed", earlier->step.name);
    } else if (const auto fault = attempt(guard, step.label(), [&] {
                 const Context own = named_context(context, step.name);
                 estimate(outcome, earlier, dataset, own);
                 settle_status(outcome, dataset);
                 if (!outcome.has_set() || extras.is_bare) return;
                 measure(outcome, dataset, extras, own);
                 add_point(outcome, earlier, dataset, own);
                 add_dynamics(outcome, dataset, extras, own);
               })) {
      outcome = {.step = step,
                 .message = fmt::format("{} failed: {}", step.plugin.describe(), *fault)};
    }
    outcomes.push_back(std::move(outcome));
  }
  return outcomes;
}

}  // namespace hullfit::host
