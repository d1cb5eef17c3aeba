#include <fmt/format.h>

#include <hullfit/contract/checks.hpp>
#include <hullfit/host/registry.hpp>
#include <hullfit/host/yaml.hpp>

#include "commands.hpp"
#include "console.hpp"
#include "supervisor.hpp"

namespace hullfit::cli {
namespace {

/// A path as one word of a shell command, which cannot be taken for a flag.
std::string shell_word(std::string path) {
  if (path.starts_with('-')) path.insert(0, "./");
  const auto is_plain = [](char each) {
    return std::isalnum(static_cast<unsigned char>(each)) != 0 ||
           std::string_view("/._-+").find(each) != std::string_view::npos;
  };
  if (std::ranges::all_of(path, is_plain)) return path;
  std::string quoted = "'";
  for (const char each : path) quoted += each == '\'' ? "'\\''" : std::string(1, each);
  return quoted + "'";
}

std::vector<std::string> commands_for(const std::filesystem::path& library, const Vector& truth) {
  const std::string_view file = contract::counter_example_file;
  return {fmt::format("hullfit plugin test {} --problem {}{}{}", shell_word(library), file,
                      truth.empty() ? "" : " --truth=", fmt::join(truth, ",")),
          fmt::format("hullfit run {} --plugin-path {}", file,
                      shell_word(library.has_parent_path() ? library.parent_path() : "."))};
}

Vector truth_of(const Arguments& arguments) {
  const std::optional<std::string> text = arguments.value("truth");
  if (!text) return {};
  if (!arguments.has("problem")) throw InputError("--truth needs --problem");
  Vector truth;
  for (const host::Node& item :
       api::list_argument(*text, host::make_origin("--truth"), ",").items) {
    if (!std::isfinite(truth.emplace_back(item.number("each value"))))
      item.fail("each value must be finite");
  }
  return truth;
}

ExitStatus test_plugin(const Arguments& arguments) {
  const std::string& file = arguments.operands.front();
  if (!std::filesystem::is_regular_file(file))
    throw InputError(
        fmt::format("{} is not a file; give the built library, such as build/NAME.so", file));
  const Vector truth = truth_of(arguments);
  std::optional<host::Node> problem;
  if (const auto pipeline = arguments.value("problem")) problem = host::load_yaml(*pipeline);
  return supervise([&](const host::Guard& guard) {
    host::Plugin plugin;
    if (const auto fault =
            host::attempt(guard, "load", [&] { plugin = host::load_plugin(file); })) {
      throw std::runtime_error(fmt::format("{} was not loaded: {}", file, *fault));
    }
    if (const auto fault = host::attempt(guard, "test", [] {}))
      throw std::runtime_error(fmt::format("{} failed: {}", plugin.describe(), *fault));
    contract::Verdict verdict;
    {
      const ProgressLine progress("checking the contract");
      const Context context = console_context(1);
      verdict = problem
                    ? contract::check_problem(*plugin.estimator, *problem, truth, context, guard)
                    : contract::check_contract(*plugin.estimator, context, guard);
    }
    print(contract::to_text(verdict, plugin.describe(), commands_for(file, verdict.truth)));
    return verdict.passed() ? done : failure;
  });
}

}  // namespace

Command plugin_test_command() {
  return {"plugin test",
          {"LIBRARY"},
          "Check a built plugin against the contract, on simulated problems",
          "hullfit plugin test build/mine.so",
          {{"problem", "PIPELINE", "check this small problem alone"},
           {"truth", "A,B,...", "parameters that fit it, where the model is not linear"}},
          test_plugin};
}

}  // namespace hullfit::cli
