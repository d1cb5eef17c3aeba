#include <fmt/core.h>

#include <hullfit/contract/checks.hpp>
#include <hullfit/host/yaml.hpp>
#include <hullfit/report/terminal.hpp>
#include <sstream>

#include "commands.hpp"
#include "console.hpp"
#include "supervisor.hpp"

namespace hullfit::cli {
namespace {

ExitStatus announce(const host::Plugin& plugin, const contract::Verdict& verdict) {
  const auto line = [](const std::string& text, std::size_t indent = 0) {
    print(report::wrapped(text, indent, SIZE_MAX));
  };
  if (const auto& breach = verdict.breach) {
    line(fmt::format("FAILED: {} breaks the clause \"{}\":", plugin.describe(), breach->clause));
    line(breach->evidence, 2);
    print("\nCounter-example, as a pipeline:\n\n");
    std::istringstream pipeline(
        host::to_yaml(host::Node::from_value(verdict.counter_example, host::make_origin({}))));
    for (std::string text; std::getline(pipeline, text);) line(text, text.find_first_not_of(' '));
    return failure;
  }
  if (verdict.runs == 0)
    throw std::runtime_error(plugin.describe() + " refused every problem, so nothing was checked");
  for (const std::string& clause : contract::clauses()) line("ok: " + clause, 2);
  line(fmt::format("PASSED: {}, in {} runs on simulated problems; it refused {} more.",
                   plugin.describe(), verdict.runs, verdict.refusals));
  return done;
}

ExitStatus test_plugin(const Arguments& arguments) {
  const std::string& file = arguments.operands.front();
  if (!std::filesystem::is_regular_file(file))
    throw InputError(
        fmt::format("{} is not a file; give the built library, such as build/NAME.so", file));
  return supervise([&](const host::Guard& guard) {
    host::Plugin plugin;
    if (const auto fault =
            host::attempt(guard, "load", [&] { plugin = host::load_plugin(file); })) {
      throw std::runtime_error(fmt::format("{} was not loaded: {}", file, *fault));
    }
    contract::Verdict verdict;
    const auto fault = host::attempt(guard, "test", [&] {
      const ProgressLine progress("checking the contract");
      verdict = contract::check_contract(*plugin.estimator, console_context(1));
    });
    if (fault) throw std::runtime_error(fmt::format("{} failed: {}", plugin.describe(), *fault));
    return announce(plugin, verdict);
  });
}

}  // namespace

Command plugin_test_command() {
  return {"plugin test",
          {"LIBRARY"},
          "Check a built plugin against the contract, on generated problems",
          "hullfit plugin test build/mine.so",
          {},
          test_plugin};
}

}  // namespace hullfit::cli
