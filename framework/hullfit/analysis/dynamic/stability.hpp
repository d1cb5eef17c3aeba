#pragma once

#include <hullfit/analysis/dynamics.hpp>

#include "linear_system.hpp"

namespace hullfit::analysis {

/// First from the set's support alone, which mostly settles it, and only then by splitting.
Stability judge_stability(const LinearSystem& system, const ModelSet& models,
                          const DynamicsOptions& options, const Context& context);

}  // namespace hullfit::analysis
