#pragma once

// New data, row by row, against a saved set.

#include <functional>
#include <hullfit/analysis/questions.hpp>
#include <hullfit/host/saved_result.hpp>

namespace hullfit::api {

/// Takes what a replay finds, as it goes. Any function may be empty.
struct Listener {
  /// A batch of lines, in the order of the data. The first comes before any sample is judged, and
  /// has only the columns.
  std::function<void(const analysis::Answers&)> on_answers;
  /// A sentence about the data that the user should read.
  std::function<void(const std::string&)> on_note;
  /// A sentence about answers that need care, such as those past the training range. Each kind
  /// comes at its first row, and with its count at the end.
  std::function<void(const std::string&)> on_warning;
};

/// Of a column as the saved model calls it. The whole line if the result does not tell.
Interval training_range(const host::SavedResult& saved, const std::string& column);

/// The question of `invert`. By default it searches the training range and as much again on each
/// side. Throws `InputError` if the model cannot be asked it.
std::unique_ptr<analysis::Question> inversion_of(
    const host::SavedResult& saved, const std::string& wanted, std::optional<Interval> within,
    const std::function<void(const std::string&)>& on_note);

/// Whether the data are a pipe, which is answered as its lines arrive, in constant memory.
bool is_live(const host::DataSpec& data);

/// Puts a question to one of a saved result's estimates about each sample of `data`, which has a
/// `file` or a table as its `values`. Throws `InputError` for bad data, on a pipe after answering
/// the lines before them, and `std::runtime_error` if the plugin fails.
void replay(const host::SavedResult& saved, const host::SavedEstimate& estimate,
            const host::DataSpec& data, analysis::Question& question, const Listener& listener,
            const Context& context = {}, const host::Guard& guard = {});

}  // namespace hullfit::api
