#include <hullfit/api/replay.hpp>

#include "commands.hpp"
#include "console.hpp"
#include "replay.hpp"

namespace hullfit::cli {
namespace {

ExitStatus invert(const Arguments& arguments) {
  const std::optional<std::string> wanted = arguments.value("for");
  if (!wanted) throw InputError("--for is missing; it names the column to find, as in --for x");
  const std::optional<Interval> within = api::stated_search(arguments);
  std::unique_ptr<analysis::Question> inversion;
  return replay(arguments, [&](const host::SavedResult& saved) -> analysis::Question& {
    inversion = api::inversion_of(saved, *wanted, within,
                                  [](const std::string& note) { tell("note: " + note); });
    return *inversion;
  });
}

}  // namespace

Command invert_command() {
  return {"invert",
          {"RESULT.json", "DATA"},
          "Print as CSV every value of a column that could have given each reading",
          "hullfit invert calibration.json readings.csv --for load",
          Flags{{"for", "COLUMN", "the column to find; the data need not have it"},
                {.name = "within",
                 .value = "LOW HIGH",
                 .help = "where to search; by default the training range and as much again on each "
                         "side",
                 .word_count = 2}} +
              replay_flags(),
          invert};
}

}  // namespace hullfit::cli
