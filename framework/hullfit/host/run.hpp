#pragma once

#include <hullfit/analysis/bands.hpp>
#include <hullfit/analysis/dynamic_findings.hpp>
#include <hullfit/host/plan.hpp>
#include <hullfit/host/ranges.hpp>

namespace hullfit::host {

enum class Status { ok, unbounded, empty, failed };

std::string_view name_of(Status status);

/// Points that are proved feasible. The exact hull lies between theirs and the reported intervals.
struct Attained {
  Matrix points;
  Box hull;
};

/// A varying set should explain at least `share` of new rows, with this `confidence`.
struct Reliability {
  double share = 0;
  double confidence = 0;
};

/// One step's result. What it says of the set is plain data, so showing it runs no plugin code.
struct Outcome {
  Step step;
  Status status = Status::failed;
  /// Why it failed.
  std::string message;
  /// Its set was proved to leave out a feasible point, or rests on a prior that does.
  bool is_wrong = false;
  /// With its prior set.
  std::optional<Problem> problem;
  Estimate estimate;
  /// Within the prior.
  Box bounds;
  /// Saved as `estimate`: the point of a constant set that fits best. Empty if none is known.
  Vector point;
  /// How many samples it fails to explain: its outliers, or more if the set is an outer one.
  std::size_t point_misses = 0;
  std::optional<Attained> attained;
  /// The largest share of an interval's width that is not known to be attained.
  std::optional<double> gap;
  std::optional<Reliability> reliability;
  Shape shape = Shape::empty;
  std::optional<double> volume;
  Value saved_set;
  std::vector<Interval> derived;
  /// For a constant set of a model with lagged outputs.
  std::optional<analysis::Dynamics> dynamics;
  std::optional<analysis::Score> training;
  std::optional<analysis::Score> validation;
  /// Whether one point of the set explains all held-out rows together, where that was decided.
  std::optional<bool> consistent;
  /// The estimator's own time, and that of saving its set.
  double seconds = 0;
  double saving_seconds = 0;

  bool has_set() const { return status == Status::ok || status == Status::unbounded; }
  Meaning meaning() const { return step.plugin.declaration().meaning; }
};

/// What is wanted besides the intervals. A small problem is scored in any case.
struct Extras {
  bool saved_sets = false;
  bool scores = false;
  /// Nothing but each set, its status and its intervals, whatever the problem's size.
  bool is_bare = false;
};

struct Run {
  Pipeline pipeline;
  Dataset dataset;
  std::vector<Outcome> outcomes;
  std::vector<Refusal> refusals;
  /// Empty unless `Extras` asked for something.
  std::vector<ColumnRange> ranges;
  /// From `audit`: given if it is proved that no constant parameters fit the data.
  std::optional<Conflict> conflict;
  /// From `audit`: sentences on answers that cannot be taken as they stand.
  std::vector<std::string> warnings;
};

/// A step that fails becomes an outcome that says so, and the others still run.
std::vector<Outcome> run_steps(const std::vector<Step>& steps, const Dataset& dataset,
                               Extras extras, const Context& context, const Guard& guard = {});

/// The result in its saved format.
Value to_value(const Run& run);

std::string_view version();

}  // namespace hullfit::host
