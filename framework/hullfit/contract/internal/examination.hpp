#pragma once

#include <hullfit/contract/checks.hpp>

#include "cases.hpp"

namespace hullfit::contract {

struct Finding {
  enum class Kind {
    breach,
    /// The estimator threw in place of an answer.
    no_answer,
    /// It found no set for parameters that vary a little.
    no_varying_set,
    /// On a hard problem, an answer that claims no proof is far off.
    imprecise,
  };

  Kind kind;
  Breach breach;
};

/// What an estimator does, when it fails to answer.
Breach failure_to_answer(const std::string& cause);

/// The first clause that the estimator misses on a problem that it accepts. A set that is a
/// search's cells searches again for most answers, so it is asked for those only if `is_thorough`.
std::optional<Finding> examine(const SetEstimator& estimator, const Options& options,
                               const Case& test, const Context& context, bool is_thorough);

}  // namespace hullfit::contract
