#pragma once

// A pipeline run over a grid of settings, on measured data or on simulated draws.

#include <hullfit/api/job.hpp>
#include <hullfit/host/study_result.hpp>
#include <hullfit/host/study_spec.hpp>

namespace hullfit::api {

/// A study in stages, which are called in order as a `Job`'s are. A *trial* is one grid point with
/// one seed. Trials need nothing of each other, so a caller may give them to threads or processes.
class Study {
 public:
  using Trial = std::vector<host::StudyRun>;

  /// Checks every grid point's pipeline. These stages throw `InputError` for bad input.
  explicit Study(Request request);
  /// Reads the data, and checks each point's names against them.
  void load(const Context& context);
  /// Checks the estimators and their options, and that some point can run.
  void check(const host::Registry& registry, const Context& context, const host::Guard& guard = {});

  std::size_t trial_count() const;
  /// One run for each estimator. What goes wrong becomes a run that says so; only `Cancelled` is
  /// thrown. Any number of threads may call it.
  Trial run_trial(std::size_t index, const host::Registry& registry, const Context& context,
                  const host::Guard& guard = {}) const;
  /// From all the trials, by index.
  host::StudyResult finish(std::vector<Trial> trials) &&;

  /// All the stages from `load` on, in the caller's process and on the context's threads. One
  /// thread serves if an estimator would have to wait for its turn, since that would count as its
  /// time.
  host::StudyResult run(const Context& context) &&;

  std::vector<std::filesystem::path> inputs() const;
  std::vector<std::filesystem::path> plugin_folders() const;
  /// After `check`: those that run at the first point that can.
  const std::vector<std::string>& estimators() const { return estimators_; }

 private:
  /// What `load` adds to a grid point.
  struct Loaded {
    data::Table table;
    model::Model model;
    /// Empty for measured data.
    Vector truth;
    /// The place among the study's quantities of each parameter, then of each derived one.
    std::vector<std::size_t> places;
  };

  void name_quantities();
  void describe_simulation();
  host::Dataset dataset_of(std::size_t point, std::size_t seed, const Context& context) const;
  host::Plan plan_of(std::size_t point, const host::Dataset& dataset,
                     const host::Registry& registry, const host::Guard& guard) const;
  host::StudyRun blank_run(std::size_t index, std::string estimator) const;
  void record(const host::Outcome& outcome, const host::Dataset& dataset, const Context& context,
              host::StudyRun& run) const;

  /// Its pipeline has become `points_`.
  Request request_;
  std::vector<host::GridPoint> points_;
  std::vector<Loaded> loaded_;
  host::StudyResult result_;
  std::vector<std::string> estimators_;
  bool suits_threads_ = true;
};

}  // namespace hullfit::api
