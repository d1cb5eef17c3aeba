#pragma once

#include <hullfit/host/run.hpp>

namespace hullfit::host {

/// Checks a run's constant results against each other and against what the host can prove itself.
/// A false `empty` becomes a failure, a set that leaves out a feasible point is marked wrong, a
/// false `tight` is withdrawn, and data that nothing fits give the run its `conflict`. It blames a
/// plugin only on proof, and a large run whose answers agree costs next to nothing.
void audit(Run& run, const Context& context, const Guard& guard = {});

/// The saved set at the start of an outcome's chain of priors, or null. With one, the outcome
/// rests on more than this run's data.
const SavedEstimate* saved_prior_of(const Outcome& outcome, const Run& run);

}  // namespace hullfit::host
