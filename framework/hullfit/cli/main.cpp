#include <fmt/core.h>

#include <hullfit/data/isolation.hpp>
#include <hullfit/host/run.hpp>
#include <hullfit/text/names.hpp>

#include "commands.hpp"
#include "console.hpp"
#include "supervisor.hpp"

namespace hullfit::cli {
namespace {

std::string overview(const std::vector<Command>& commands) {
  std::string text =
      "hullfit finds every parameter value that fits measurements with bounded errors.\n\nUsage: "
      "hullfit COMMAND ...\n\n";
  for (const Command& command : commands)
    text += fmt::format("  {:<13}{}\n", command.name, command.summary);
  return text + "\nTo start:  " + fit_command().example +
         "\n\n'hullfit COMMAND --help' lists a command's flags; 'hullfit --version' gives the "
         "version.\n"
         "Exit status: 0 done, 1 a failure, 2 bad input, 3 the data contradict the assumptions.\n";
}

ExitStatus dispatch(std::vector<std::string> words) {
  const std::vector<Command> commands{
      run_command(),      fit_command(),        compare_command(),     predict_command(),
      check_command(),    invert_command(),     orders_command(),      simulate_command(),
      response_command(), track_command(),      study_command(),       inspect_command(),
      plugins_command(),  plugin_new_command(), plugin_test_command(), schema_command()};
  if (words.empty()) {
    tell_verbatim(overview(commands));
    return bad_input;
  }
  if (words.front() == "help") {
    words.erase(words.begin());
    words.emplace_back("--help");
  }
  std::string name = words.front();
  words.erase(words.begin());
  if (name == "plugin" && !words.empty()) {
    name += " " + words.front();
    words.erase(words.begin());
  }
  if (name == "--version" || name == "--help" || name == "-h" || name == "plugin --help") {
    print(name == "--version" ? fmt::format("hullfit {}\n", host::version()) : overview(commands));
    return done;
  }
  std::vector<std::string> names;
  for (const Command& command : commands) {
    names.push_back(command.name);
    if (command.name != name) continue;
    const Arguments arguments = parse_arguments(command, words);
    if (!arguments.has("help")) return command.run(arguments);
    print(help_for(command));
    return done;
  }
  if (name == "plugin")
    throw InputError("expected 'plugin new NAME', 'plugin test LIBRARY' or 'plugins'");
  throw InputError(fmt::format("there is no command '{}'; {}", name, text::suggest(name, names)));
}

}  // namespace
}  // namespace hullfit::cli

int main(int count, char** words) {
  namespace cli = hullfit::cli;
  cli::reserve_standard_output();
  cli::watch_for_interrupts();
  hullfit::data::isolate_fragile_readers(true);
  return cli::report_errors([&] { return cli::dispatch({words + 1, words + count}); });
}
