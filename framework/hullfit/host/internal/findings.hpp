#pragma once

// What the host works out from an estimator's answer. Each needs an outcome that has a set, and
// throws if the estimate's extensions are malformed.

#include <hullfit/host/run.hpp>

namespace hullfit::host {

/// Whether its bands take only a blink.
bool is_small(const Problem& problem);

/// `attained` and `gap`. Points that were proved for a looser problem than the user's are not kept.
void add_attained(Outcome& outcome, const Dataset& dataset);
void add_reliability(Outcome& outcome, const Dataset& dataset);
/// With a note on each that is not bounded.
void add_derived(Outcome& outcome, const Dataset& dataset, const Context& context);
/// `point`, and `consistent` if the held-out rows have been scored. `earlier` is its prior or null.
void add_point(Outcome& outcome, const Outcome* earlier, const Dataset& dataset,
               const Context& context);

}  // namespace hullfit::host
