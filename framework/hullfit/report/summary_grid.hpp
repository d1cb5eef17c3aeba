#pragma once

#include <hullfit/report/summary.hpp>

namespace hullfit::report {

using Outcomes = std::vector<const host::Outcome*>;

/// Enough digits that the value as printed moves no row by more than a trifle. In a thin, tilted
/// set that takes more than the interval's width does.
int digits_of(double value, std::size_t parameter, const host::Outcome& outcome);

/// The table of one or more outcomes that have the same meaning. Refuted ones are not ranked.
Grid grid_of(const Outcomes& outcomes, const host::Run& run, bool is_refuted);

}  // namespace hullfit::report
