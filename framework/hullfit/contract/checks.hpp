#pragma once

// The contract that every estimator keeps, and a search for a problem on which one does not.

#include <hullfit/host/guard.hpp>
#include <hullfit/sdk/estimator.hpp>

namespace hullfit::host {
struct Node;
}

namespace hullfit::contract {

/// What is checked, in order.
const std::vector<std::string>& clauses();

struct Breach {
  std::string clause;
  /// What came, and what should have.
  std::string evidence;
  std::string expected;
};

struct Verdict {
  std::size_t runs = 0;
  std::size_t refusals = 0;
  std::optional<Breach> breach;
  /// A pipeline that shows the breach, with as few rows and options as could be found.
  Value counter_example;
  /// What `check_problem` needs beside that. Empty if it needs nothing.
  Vector truth;
  /// Sentences on what breaks no clause, but its author should know.
  std::vector<std::string> warnings;

  bool passed() const { return !breach && runs > 0; }
};

/// Tries simulated problems of every kind that the estimator declares: with its defaults, with each
/// combination of choices and flags, and with other values of each numeric option. After about a
/// minute it leaves out the rest, with a warning.
Verdict check_contract(const SetEstimator& estimator, const Context& context = {},
                       const host::Guard& guard = {});

/// The same checks on one small pipeline, with the options that it gives the estimator. Where the
/// feasible set cannot be had exactly, feasible points are sought from `truth`. Throws
/// `InputError`.
Verdict check_problem(const SetEstimator& estimator, const host::Node& pipeline,
                      const Vector& truth = {}, const Context& context = {},
                      const host::Guard& guard = {});

/// The name under which `to_text` has the reader save the counter-example.
inline constexpr std::string_view counter_example_file = "failing.yaml";

/// Lines that are safe for a terminal, with any counter-example last. `subject` is such as "the
/// plugin 'mine'", and `commands` are the caller's ways to run `counter_example_file`.
std::string to_text(const Verdict& verdict, const std::string& subject,
                    const std::vector<std::string>& commands);

}  // namespace hullfit::contract
