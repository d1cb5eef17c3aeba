#include <fmt/core.h>

#include <hullfit/analysis/best_point.hpp>
#include <hullfit/api/sharded_fit.hpp>
#include <hullfit/host/left_out.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/sets/estimates.hpp>
#include <hullfit/sets/polytope_set.hpp>
#include <numeric>
#include <utility>

namespace hullfit::api {
namespace {

/// In the order of the record, each sample once.
model::Excerpt united(const model::Excerpt& known, const model::Excerpt& more) {
  const model::Excerpt all = known.followed_by(more);
  std::vector<std::size_t> order(all.size());
  std::iota(order.begin(), order.end(), 0);
  const auto row_of = [&](std::size_t sample) { return all.rows[sample]; };
  std::ranges::sort(order, {}, row_of);
  const auto is_same = [&](std::size_t a, std::size_t b) { return row_of(a) == row_of(b); };
  order.erase(std::unique(order.begin(), order.end(), is_same), order.end());
  return all.select(order);
}

std::string why_no_row_is_left(const Tally& tally, std::size_t span) {
  if (tally.undecided > 0) return "rounding hides on which side of a jump the model is in each";
  if (tally.skipped > 0) return "each has a missing value";
  return span == 0 ? "there are none" : fmt::format("a sample reads {} rows", span + 1);
}

/// Withdraws what was found of the set and need not hold for a smaller one with the same bounds.
void mark_as_outer(host::Outcome& outcome) {
  Value::Map saved = outcome.saved_set.map();
  std::erase_if(saved, [](const auto& entry) { return entry.first == "vertices"; });
  outcome.saved_set = Value(std::move(saved)).set("complete", false);
  if (outcome.shape == Shape::solid) outcome.volume.reset();
  std::vector<std::string>& notes = outcome.estimate.notes;
  if (outcome.dynamics && outcome.dynamics->stability == analysis::Stability::mixed) {
    outcome.dynamics->stability = analysis::Stability::undecided;
    // The note that says so is the last.
    notes.pop_back();
  }
  notes.emplace_back(
      "The rows that shape the set could not all be kept, so a simpler set around it stands in. "
      "It has the same intervals and estimate, but bands, derived quantities and gains are outer "
      "bounds.");
}

}  // namespace

ShardedFit::ShardedFit(const Request& request, std::size_t most_rows)
    : sharding_(request, most_rows), registry_(request.plugin_folders, {}, request.embedding) {}

// Whether rounding hides a jump depends on the digits of whole columns, which the first survey does
// not know yet. The excerpt now does.
void ShardedFit::survey_again() {
  if (std::exchange(has_surveyed_again_, true))
    throw std::runtime_error("two passes over the record disagree on its samples");
  pass_ = {pass_.known.select({})};
  complete_.reset();
}

bool ShardedFit::take(const Digest& digest, const Context& context) {
  ++pass_count_;
  const bool was_survey = pass_.is_survey();
  if (was_survey) {
    tally_ = digest.tally;
    if (tally_.samples == 0) {
      throw InputError("no row is left to use: " +
                       why_no_row_is_left(tally_, sharding_.excerpter().span()));
    }
  } else if (digest.tally.samples != tally_.samples) {
    survey_again();
    return false;
  }
  if (pass_.wants_facets) {
    complete_ = digest.complete;
    is_nearly_dependent_ = digest.is_nearly_dependent;
  }
  const std::size_t known = pass_.known.size();
  pass_.known = united(pass_.known, digest.kept);
  // More samples leave witnesses that no sample objects to as good as they were, but where others
  // are as good the result may take those, and only a complete set vouches for them.
  const bool is_settled = !digest.objects && complete_.value_or(false);
  if (!was_survey && (is_settled || pass_.known.size() == known)) return true;
  start_pass(context);
  return false;
}

void ShardedFit::start_pass(const Context& context) {
  const StandardArithmetic standard;
  const host::Dataset dataset = sharding_.dataset_of(pass_.known, context);
  if (!dataset.training.problem) return survey_again();
  const Problem& problem = dataset.problem();
  const solve::FittedPolytope fitted = solve::fit_even_if_empty(problem, context);
  pass_.witnesses = solve::witnesses_of(fitted);
  pass_.wants_facets = !complete_ && !fitted.polytope->is_empty();
  if (fitted.polytope->is_empty()) return;
  const sets::PolytopeSet set(fitted.polytope);
  Matrix starts;
  if (!fitted.minimax.point.empty()) starts.push_back(fitted.minimax.point);
  Vector estimate = analysis::best_point(
      {set, problem, tally_.squares.minimize(), intersect(set.bounds(), problem.prior()), starts},
      context);
  if (!estimate.empty()) pass_.witnesses.push_back({std::move(estimate)});
}

host::Run ShardedFit::run(const Context& context) const {
  const StandardArithmetic standard;
  host::Run run{sharding_.pipeline(), sharding_.dataset_of(pass_.known, context)};
  host::Dataset& dataset = run.dataset;
  dataset.least_squares = tally_.squares.minimize();
  dataset.training.skipped = tally_.skipped;
  if (tally_.undecided > 0) {
    const auto first = static_cast<std::size_t>(tally_.first_undecided_row);
    dataset.training.undecided_rows = {first};
    dataset.notes.push_back(host::describe_undecided(tally_.undecided, first));
  }
  if (tally_.skipped > 0) dataset.notes.push_back(host::describe_skipped(tally_.skipped, "fit"));
  for (const auto& entry : dataset.model.reads())
    run.ranges.push_back({dataset.model.columns[entry.first], tally_.ranges[entry.first]});

  if (run.pipeline.estimators.empty()) run.pipeline.estimators = {{"polytope", {"polytope", {}}}};
  run.outcomes = host::run_steps(host::plan_run(run.pipeline, dataset, registry_).steps, dataset,
                                 {.saved_sets = true}, context);
  host::Outcome& outcome = run.outcomes.front();
  if (outcome.status == host::Status::failed) throw std::runtime_error(outcome.message);
  dataset.training.problem->set_data_rows(pass_.known.rows);
  outcome.problem->set_data_rows(pass_.known.rows);
  for (std::string& note : sharding_.parameter_notes(outcome.status == host::Status::ok))
    dataset.notes.push_back(std::move(note));
  outcome.training.reset();
  outcome.seconds = stopwatch_.seconds();
  if (outcome.status == host::Status::unbounded && is_nearly_dependent_ && outcome.estimate.tight) {
    outcome.estimate.tight = false;
    outcome.gap.reset();
    outcome.estimate.notes.push_back(sets::describe_near_dependence());
  }
  if (outcome.has_set() && !complete_.value_or(false)) mark_as_outer(outcome);
  if (outcome.estimate.details.is_null()) outcome.estimate.details = Value::Map{};
  outcome.estimate.details.set("passes", pass_count_).set("kept_rows", pass_.known.size());
  return run;
}

}  // namespace hullfit::api
