#pragma once

// What the models of a saved set do with an input: a record, a step or a sinusoid.

#include <hullfit/host/saved_result.hpp>

namespace hullfit::api {

/// A table of numbers, and what the user should know about it.
struct Curves {
  struct Column {
    std::string name;
    Vector values;
    /// It counts rows or steps.
    bool is_whole = false;
  };

  std::vector<Column> columns;
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
};

struct Simulation {
  struct Fit {
    std::string output;
    /// Of the estimate's run, as in `analysis::fit_percent`.
    std::optional<double> percent;
  };

  /// `row`, then each output's `_estimate`, `_lower` and `_upper`. The ends are infinite where
  /// there is no envelope.
  Curves curves;
  std::vector<Fit> fits;
};

/// These throw `InputError` for a model with no lags and for bad data or options, and
/// `std::runtime_error` if the plugin fails. `data` has `files`, or a table as its `values`.
Simulation simulate(const host::SavedResult& saved, const host::SavedEstimate& estimate,
                    const host::DataSpec& data, const Context& context = {},
                    const host::Guard& guard = {});

inline constexpr std::size_t most_steps = 1'000'000;
inline constexpr std::size_t most_frequencies = 10'000;

struct ResponseOptions {
  /// Of steps or frequencies.
  std::size_t count = 100;
  /// May be empty if the model has only one.
  std::string input;
  /// Adds a column `time` to a step response, and puts frequencies in radians a unit of time.
  std::optional<double> sample_time;
};

/// `k`, `estimate`, `lower` and `upper`. With several outputs, each one's name leads its columns.
Curves step_response(const host::SavedResult& saved, const host::SavedEstimate& estimate,
                     const ResponseOptions& options, const Context& context = {},
                     const host::Guard& guard = {});

/// `frequency`, then `magnitude` and `phase`, each with `_lower` and `_upper`, and led likewise.
Curves frequency_response(const host::SavedResult& saved, const host::SavedEstimate& estimate,
                          const ResponseOptions& options, const Context& context = {},
                          const host::Guard& guard = {});

}  // namespace hullfit::api
