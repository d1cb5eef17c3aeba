// The commands `simulate` and `response`.
#include <fmt/core.h>

#include <hullfit/api/responses.hpp>
#include <hullfit/report/csv.hpp>

#include "commands.hpp"
#include "console.hpp"
#include "replay.hpp"

namespace hullfit::cli {
namespace {

constexpr std::size_t printed_bytes = 1 << 16;

void show(const api::Curves& curves) {
  std::string text;
  for (const auto& column : curves.columns)
    text += (text.empty() ? "" : ",") + report::csv_text(column.name);
  text += '\n';
  std::string line;
  for (std::size_t row = 0; row < curves.columns.front().values.size(); ++row, line.clear()) {
    for (const auto& column : curves.columns) {
      if (column.is_whole) {
        line += fmt::format(",{:.0f}", column.values[row]);
      } else {
        report::append_csv_number(line, column.values[row]);
      }
    }
    text.append(line, 1) += '\n';
    if (text.size() > printed_bytes) print(std::exchange(text, {}));
  }
  print(text);
  for (const std::string& note : curves.notes) tell("note: " + note);
  for (const std::string& warning : curves.warnings) tell("warning: " + warning);
}

ExitStatus simulate(const Arguments& arguments) {
  const host::DataSpec data = data_to_replay(arguments);
  const host::SavedResult saved = host::SavedResult::load(arguments.operands[0]);
  return with_estimate(arguments, saved, [&](const auto& estimate, const host::Guard& guard) {
    std::optional<ProgressLine> progress("reading");
    const api::Simulation simulation =
        api::simulate(saved, estimate, data, console_context(arguments.thread_count()), guard);
    progress.reset();
    show(simulation.curves);
    for (const auto& [output, percent] : simulation.fits) {
      if (percent) tell(fmt::format("fit of {}: {:.4g}%", output, *percent));
    }
    return done;
  });
}

ExitStatus response(const Arguments& arguments) {
  const bool is_step = arguments.has("step");
  const api::ResponseOptions options = api::response_options(arguments);
  const host::SavedResult saved = host::SavedResult::load(arguments.operands[0]);
  return with_estimate(arguments, saved, [&](const auto& estimate, const host::Guard& guard) {
    std::optional<ProgressLine> progress("bounding");
    const api::Curves curves = (is_step ? api::step_response : api::frequency_response)(
        saved, estimate, options, console_context(arguments.thread_count()), guard);
    progress.reset();
    show(curves);
    return done;
  });
}

}  // namespace

Command simulate_command() {
  return {"simulate",
          {"RESULT.json", "DATA"},
          "Print as CSV what a dynamic model's whole set makes of the recorded inputs",
          "hullfit simulate result.json record.csv > run.csv",
          replay_flags(),
          simulate};
}

Command response_command() {
  return {"response",
          {"RESULT.json"},
          "Print as CSV the envelope of a dynamic model's step or frequency response",
          "hullfit response result.json --step 100",
          Flags{{"step", "N", "the response to a unit step, for k = 0 to N - 1"},
                {"frequency", "N", "magnitude, and phase in degrees, at N frequencies"},
                {"input", "NAME", "which input, if the model has several"},
                {"sample-time", "T", "adds a column of times, or divides the frequencies by T"}} +
              estimate_flags(),
          response};
}

}  // namespace hullfit::cli
