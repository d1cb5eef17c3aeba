#pragma once

#include <hullfit/contract/cases.hpp>

namespace hullfit::contract {

/// What `find_breach` checks, in order.
const std::vector<std::string>& clauses();

struct Breach {
  std::string clause;
  std::string evidence;
};

/// The first clause that the estimator breaks on a problem that it accepts.
std::optional<Breach> find_breach(const SetEstimator& estimator, const Options& options,
                                  const Case& test);

struct Verdict {
  std::size_t runs = 0;
  std::size_t refusals = 0;
  std::optional<Breach> breach;
  /// A pipeline that shows the breach, with as few rows as could be found.
  Value counter_example;
  /// Sentences on what breaks no clause, but its author should know.
  std::vector<std::string> warnings;

  bool passed() const { return !breach && runs > 0; }
};

/// The name under which `to_text` has the reader save the counter-example.
inline constexpr std::string_view counter_example_file = "failing.yaml";

/// Lines that are safe for a terminal, with any counter-example last. `subject` is such as "the
/// plugin 'mine'", and `commands` are the caller's ways to run `counter_example_file`.
std::string to_text(const Verdict& verdict, const std::string& subject,
                    const std::vector<std::string>& commands);

/// Tries every case with the defaults and with each combination of choices and flags.
Verdict check_contract(const SetEstimator& estimator, const Context& context = {});

}  // namespace hullfit::contract
