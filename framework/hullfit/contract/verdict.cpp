#include <fmt/core.h>

#include <hullfit/contract/checks.hpp>
#include <hullfit/host/yaml.hpp>
#include <hullfit/text/names.hpp>
#include <hullfit/text/printable.hpp>
#include <sstream>

namespace hullfit::contract {

std::string to_text(const Verdict& verdict, const std::string& subject,
                    const std::vector<std::string>& commands) {
  std::string out;
  const auto line = [&](const std::string& text) { out += text::printable(text) + '\n'; };
  if (verdict.passed()) {
    for (const std::string& clause : clauses()) line("  ok: " + clause);
  }
  for (const std::string& warning : verdict.warnings) line("  warning: " + warning);
  if (verdict.passed()) {
    line(fmt::format("PASSED: {}, in {}; it refused {} more.", subject,
                     text::counted(verdict.runs, "run"), verdict.refusals));
  } else if (!verdict.breach) {
    line(fmt::format("FAILED: {} refused every problem or finished none, so nothing was checked.",
                     subject));
  } else {
    line(fmt::format("FAILED: {} breaks the clause \"{}\":", subject, verdict.breach->clause));
    line("  expected: " + verdict.breach->expected);
    line("  got:      " + verdict.breach->evidence);
    if (verdict.counter_example.is_null()) return out;
    out += fmt::format("\nTo see it, save the simulated problem below as {} and run:\n\n",
                       counter_example_file);
    for (const std::string& command : commands) line("  " + command);
    out += '\n';
    std::istringstream pipeline(
        host::to_yaml(host::Node::from_value(verdict.counter_example, host::make_origin({}))));
    for (std::string text; std::getline(pipeline, text);) line(text);
  }
  return out;
}

}  // namespace hullfit::contract
