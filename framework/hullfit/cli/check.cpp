#include <fmt/core.h>

#include <hullfit/text/names.hpp>

#include "commands.hpp"
#include "console.hpp"
#include "replay.hpp"

namespace hullfit::cli {
namespace {

ExitStatus check(const Arguments& arguments) {
  analysis::Check question(arguments.has("all"));
  return replay(arguments, question, [&] {
    tell(fmt::format("{} of {} flagged", question.flagged(),
                     text::counted(question.checked(), "row")));
    return question.flagged() > 0 ? contradicted : done;
  });
}

}  // namespace

Command check_command() {
  return {"check",
          {"RESULT.json", "DATA"},
          "List the rows that a saved result cannot explain; DATA - follows a live pipe",
          "tail -n +1 -f log.csv | hullfit check result.json -",
          Flags{{"all", "", "print every row, with a last column that is 1 if it is flagged"}} +
              replay_flags(),
          check};
}

}  // namespace hullfit::cli
