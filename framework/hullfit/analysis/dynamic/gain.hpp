#pragma once

#include <hullfit/analysis/dynamics.hpp>

#include "linear_system.hpp"

namespace hullfit::analysis {

/// G(1) over a set, to the first output of a system that one input drives. Its names are left out.
Gain gain_of(const LinearSystem& system, const ModelSet& models, bool may_split,
             const Context& context);

}  // namespace hullfit::analysis
