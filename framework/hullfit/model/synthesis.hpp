#pragma once

// Simulated data: a table's outputs made anew from a model, at known parameters.

#include <cstdint>
#include <hullfit/model/draws.hpp>
#include <hullfit/model/samples.hpp>

namespace hullfit::model {

struct Synthesis {
  /// By parameter.
  Vector truth;
  ErrorLaw errors = ErrorLaw::uniform;
  std::uint64_t seed = 1;
  /// The rows that will be fitted, and those among them that will not.
  std::optional<RowRange> rows;
  std::optional<RowRange> held_out;
  /// How many of so many fitted samples get an error far past its bound.
  std::function<std::size_t(std::size_t sample_count)> outlier_count;
};

/// The table with a column of zeros for each output that it lacks.
data::Table with_missing_outputs(const ModelSpec& model, const data::Table& table);

/// The columns that `synthesize` replaces, by equation. Throws `InputError` with the reason if the
/// equations cannot be solved for them one after another.
std::vector<std::string> simulated_columns(const Model& model);

/// The table with outputs that obey the model at the truth, with errors that are proved to be
/// within what its noise states in spite of rounding. The inputs stay as they were read, and so do
/// the outputs of rows that only serve as history, where a missing one is 0. Throws `InputError`
/// with the reason if that cannot be done.
data::Table synthesize(const Model& model, const data::Table& table, const Synthesis& synthesis,
                       const Context& context = {});

}  // namespace hullfit::model
