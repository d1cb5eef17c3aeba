#pragma once

#include "cases.hpp"

namespace hullfit::contract {

/// Whether an answer changes when a problem's assumption does, with any of the options, on the
/// first few problems that state it. Nothing if none could be compared.
std::optional<bool> has_effect(const SetEstimator& estimator, Assumption assumption,
                               const std::vector<Case>& cases, const std::vector<Value>& choices,
                               const Context& context);

}  // namespace hullfit::contract
