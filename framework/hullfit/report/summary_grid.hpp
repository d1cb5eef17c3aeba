#pragma once

#include <hullfit/report/summary.hpp>

namespace hullfit::report {

using Outcomes = std::vector<const host::Outcome*>;

/// The table of one or more outcomes that have the same meaning.
Grid grid_of(const Outcomes& outcomes, const host::Dataset& dataset);

}  // namespace hullfit::report
