// The last set of a track, as a saved result.
#include <fmt/core.h>

#include <hullfit/api/track.hpp>
#include <hullfit/host/least_squares.hpp>
#include <hullfit/host/run.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>

namespace hullfit::api {
namespace {

/// Hands the host an estimate that is already made, to be measured and saved as any other.
class Settled final : public SetEstimator {
 public:
  Settled(const SetEstimator& maker, const Problem& problem, Estimate estimate)
      : SetEstimator({.name = maker.declaration().name,
                      .meaning = maker.declaration().meaning,
                      .honours = stated_assumptions(problem)}),
        maker_(maker),
        estimate_(std::move(estimate)) {}

 protected:
  Estimate do_estimate(const Problem&, const Options&, const Context&) const override {
    return estimate_;
  }
  std::shared_ptr<const Set> do_load_set(const Value& saved) const override {
    return maker_.load_set(saved);
  }

 private:
  const SetEstimator& maker_;
  Estimate estimate_;
};

}  // namespace

Value Track::result() {
  const StandardArithmetic standard;
  set();
  Estimate estimate = tracking_->estimate();
  const bool drifts = !tracking_->rules().drift.rates.empty();
  const std::optional<host::SavedEstimate>& prior = step_->saved_prior;
  estimate.certified = estimate.certified && (!prior || prior->certified);
  if (drifts || tracking_->has_forgotten() || has_left_out_rows_ || (prior && !prior->complete)) {
    estimate.tight = false;
    estimate.extensions = {};
  }
  if (drifts) {
    estimate.notes.push_back(
        fmt::format("The parameters drift, and the set holds them as of row {}.", row_));
  }
  if (has_stopped_)
    estimate.notes.push_back(fmt::format("Row {} conflicts, and is not part of the set.", row_));

  host::Run run{pipeline_, dataset_};
  const bool has_all_rows =
      tracking_->kept_count() > 0 && tracking_->kept_count() == tracking_->sample_count();
  if (tracking_->kept_count() > 0) run.dataset.training = tracking_->samples();
  run.dataset.training.skipped = skipped_count_;
  const Problem& problem = run.dataset.problem();
  if (has_all_rows && !problem.nonlinear() && !problem.output_error())
    run.dataset.least_squares = solve::fit_least_squares(problem, context_);
  host::Step step{step_->name, step_->plugin, step_->options};
  step.plugin.estimator = std::make_shared<Settled>(*step_->plugin.estimator, run.dataset.problem(),
                                                    std::move(estimate));
  run.outcomes = host::run_steps({step}, run.dataset, {.saved_sets = true}, context_);
  host::Outcome& outcome = run.outcomes.front();
  if (outcome.status == host::Status::failed) throw std::runtime_error(outcome.message);
  if (has_all_rows) {
    host::add_least_squares(run.dataset, run.outcomes, context_);
  } else {
    outcome.training.reset();
  }

  Value track = Value::Map{{"row", row_}, {"conflicts", conflict_count_}};
  if (const auto& window = tracking_->rules().window) track.set("window", *window);
  if (drifts) track.set("drift", pipeline_.tree.at("track", "").at("drift", "").to_value());
  return host::to_value(run).set("rows", tracking_->sample_count()).set("track", std::move(track));
}

}  // namespace hullfit::api
