#include "findings.hpp"

#include <fmt/core.h>

#include <hullfit/analysis/held_out.hpp>
#include <hullfit/analysis/linearization.hpp>
#include <hullfit/analysis/reliability.hpp>
#include <hullfit/analysis/witness.hpp>

namespace hullfit::host {
namespace {

constexpr double reliability_confidence = 0.95;

bool is_point(const Vector& point, const Outcome& outcome) {
  return point.size() == outcome.bounds.size() &&
         std::ranges::all_of(point, [](double entry) { return std::isfinite(entry); });
}

const Value* extension(const Outcome& outcome, std::string_view key) {
  const Value& extensions = outcome.estimate.extensions;
  return extensions.is_map() ? extensions.find(key) : nullptr;
}

Matrix points_under(const Outcome& outcome, std::string_view key) {
  const Value* listed = extension(outcome, key);
  Matrix points = listed != nullptr ? listed->matrix() : Matrix();
  for (const Vector& point : points) {
    if (!is_point(point, outcome))
      throw std::runtime_error(fmt::format("'{}' has a row that is no parameter vector", key));
  }
  return points;
}

Matrix starts_of(const Outcome& outcome, const Outcome* earlier) {
  Matrix starts = points_under(outcome, "feasible_points");
  for (Vector& point : points_under(outcome, "attained")) starts.push_back(std::move(point));
  // The details are the method's own, so this key may mean anything to another.
  if (const Value* point = outcome.estimate.details.find("feasible_point");
      point != nullptr && point->is_list() &&
      std::ranges::all_of(point->list(), &Value::is_number)) {
    starts.push_back(point->vector());
  }
  starts.push_back(outcome.estimate.center);
  if (earlier != nullptr) starts.push_back(earlier->point);
  std::erase_if(starts, [&](const Vector& point) { return !is_point(point, outcome); });
  return starts;
}

/// Whether the method had all that the user stated, and not a looser problem.
bool solves_whole_problem(const Outcome& outcome, const Dataset& dataset) {
  const std::optional<SavedEstimate>& saved_prior = outcome.step.saved_prior;
  const auto is_honoured = [&](Assumption assumption) {
    return std::ranges::count(outcome.step.plugin.declaration().honours, assumption) > 0;
  };
  return dataset.training.undecided_rows.empty() && (!saved_prior || saved_prior->complete) &&
         dataset.model.repeated_uncertain_columns().empty() &&
         std::ranges::all_of(stated_assumptions(*outcome.problem), is_honoured);
}

/// A method that lists feasible points puts its best first.
void add_searched_point(Outcome& outcome, const Outcome* earlier, const Dataset& dataset,
                        const Context& context) {
  const Problem& problem = *outcome.problem;
  Matrix starts = starts_of(outcome, earlier);
  const bool can_search = analysis::can_search(problem);
  if (!points_under(outcome, "feasible_points").empty()) {
    outcome.point = starts.front();
  } else if (can_search) {
    context.progress("finding the estimate", 0);
    outcome.point = analysis::search_best_point(problem, starts, context);
  }
  if (!can_search) return;
  if (!outcome.point.empty() && problem.nonlinear())
    outcome.point = analysis::least_squares_if_feasible(problem, outcome.point, context);
  if (!outcome.point.empty() && problem.outlier_count() > 0) {
    analysis::Refit refit = analysis::refit_to_explained(problem, outcome.point, context);
    outcome.point = std::move(refit.point);
    outcome.point_misses = refit.misses;
  }
  if (!outcome.point.empty()) starts.insert(starts.begin(), outcome.point);
  if (!outcome.validation) return;
  context.progress("checking the held-out rows together", 0);
  outcome.consistent =
      analysis::search_together(outcome.estimate.set, problem, *dataset.validation->problem,
                                outcome.validation->outside, starts, context);
}

}  // namespace

bool is_small(const Problem& problem) {
  constexpr std::size_t most_rows_times_parameters_squared = 500'000;
  const std::size_t n = problem.parameter_count();
  return problem.row_count() * n * n <= most_rows_times_parameters_squared;
}

void add_attained(Outcome& outcome, const Dataset& dataset) {
  if (outcome.meaning() != Meaning::constant) return;
  if (outcome.estimate.tight) outcome.gap = 0;
  Attained attained{points_under(outcome, "attained"), Box(outcome.bounds.size(), empty_interval)};
  if (attained.points.empty() || !solves_whole_problem(outcome, dataset)) return;
  double gap = 0;
  for (std::size_t j = 0; j < outcome.bounds.size(); ++j) {
    Interval& side = attained.hull[j];
    for (const Vector& point : attained.points) side = hull(side, {point[j], point[j]});
    const double reported = outcome.bounds[j].width();
    if (reported > 0) gap = std::max(gap, 1 - side.width() / reported);
  }
  if (!outcome.gap) outcome.gap = gap;
  outcome.attained = std::move(attained);
}

void add_reliability(Outcome& outcome, const Dataset& dataset) {
  const Value* variables = extension(outcome, "decision_variables");
  if (outcome.meaning() != Meaning::varying || variables == nullptr) return;
  outcome.reliability = {analysis::reliable_share(dataset.problem().sample_count(),
                                                  variables->count(), reliability_confidence),
                         reliability_confidence};
}

void add_derived(Outcome& outcome, const Dataset& dataset, const Context& context) {
  const Set& set = *outcome.estimate.set;
  std::vector<std::string>& notes = outcome.estimate.notes;
  bool has_pole = false;
  for (const analysis::Derived& each : dataset.derived) {
    const auto [range, doubt] = each.bound(set, context);
    if (outcome.derived.emplace_back(range).is_bounded()) {
      if (!doubt.empty()) notes.push_back(doubt);
      continue;
    }
    const analysis::Derived::Cause cause = each.why_unbounded(set);
    notes.push_back(fmt::format("{} is unbounded because {}.", each.name(), cause.words));
    has_pole = has_pole || cause.is_denominator;
  }
  if (has_pole && has_lagged_outputs(dataset.model)) {
    notes.emplace_back(
        "Rows that come much faster than the system moves do that to a gain or a time constant, as "
        "a pole near 1 cannot be told from 1. Try longer lags, such as [k-10] for [k-1], a tighter "
        "bound, or a prior.");
  }
}

void add_point(Outcome& outcome, const Outcome* earlier, const Dataset& dataset,
               const Context& context) {
  if (outcome.meaning() != Meaning::constant) return;
  const Problem& problem = *outcome.problem;
  if (analysis::needs_search(problem))
    return add_searched_point(outcome, earlier, dataset, context);
  if (!dataset.least_squares) return;
  analysis::FittedSet fitted{*outcome.estimate.set, problem, *dataset.least_squares, outcome.bounds,
                             starts_of(outcome, earlier)};
  context.progress("finding the estimate", 0);
  outcome.point = analysis::best_point(fitted, context);
  if (!outcome.point.empty()) {
    fitted.starts.insert(fitted.starts.begin(), outcome.point);
    // A large run that pays only for its intervals takes a proved exact set at its word.
    const bool is_exact = outcome.estimate.tight && outcome.estimate.certified;
    if (outcome.training || !is_exact || problem.outlier_count() > 0)
      outcome.point_misses = analysis::count_misses(problem, outcome.point);
  }
  if (!outcome.validation) return;
  context.progress("checking the held-out rows together", 0);
  outcome.consistent = analysis::explains_together(fitted, *dataset.validation->problem,
                                                   outcome.validation->outside, context);
}

}  // namespace hullfit::host
