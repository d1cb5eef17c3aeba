#pragma once

// `hullfit track` from your own program, as in a control loop.

#include <cstddef>
#include <hullfit/sdk/context.hpp>
#include <hullfit/sdk/set.hpp>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace hullfit::api {

/// What is known once a row is in.
struct TrackedRow {
  /// From 1. With leads in the model it trails the last row given.
  std::size_t row = 0;
  /// Of each parameter. Empty intervals after a conflict under `on_conflict: stop`.
  Box bounds;
  /// Of each derived quantity.
  Box derived;
  /// The row contradicts what was known.
  bool conflict = false;
  /// The intervals are proved in spite of rounding.
  bool certified = false;
};

/// Follows rows by a pipeline and its `track` block. Use one from one thread at a time.
class HULLFIT_API Tracker {
 public:
  /// `pipeline` is a tree of keys, or YAML text, and needs no `data`. Its first estimator runs.
  /// `columns` names the numbers of a row. Throws `InputError` for bad input.
  Tracker(const Value& pipeline, std::vector<std::string> columns, const Context& context = {});
  Tracker(Tracker&&) noexcept;
  Tracker& operator=(Tracker&&) noexcept;
  ~Tracker();

  const std::vector<std::string>& parameter_names() const;
  std::vector<std::string> derived_names() const;

  /// Takes a number for each column; NaN is a missing value. Gives nothing for a row that only
  /// serves the lags, or that `missing: skip` leaves out. Throws `InputError` for a bad row, which
  /// then counts as missing, and at the first sample if the estimator refuses the problem.
  std::optional<TrackedRow> update(VectorView row);

  /// The last set that was not empty; later rows leave it as it is. These two throw `InputError`
  /// before the first answer.
  std::shared_ptr<const Set> set();
  /// What `hullfit track --json` saves, as a tree.
  Value result();

  /// Sentences that the user should read, each given once.
  std::vector<std::string> take_notes();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace hullfit::api
