#include <fmt/core.h>

#include <hullfit/contract/checks.hpp>
#include <hullfit/host/registry.hpp>

#include "commands.hpp"
#include "console.hpp"
#include "supervisor.hpp"

namespace hullfit::cli {
namespace {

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
    print(contract::to_text(verdict, plugin.describe(),
                            {fmt::format("hullfit run {}", contract::counter_example_file)}));
    return verdict.passed() ? done : failure;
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
