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
};

/// Tries every case with the defaults and with each combination of choices and flags.
Verdict check_contract(const SetEstimator& estimator, const Context& context = {});

}  // namespace hullfit::contract
