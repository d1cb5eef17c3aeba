#pragma once

#include <hullfit/host/run.hpp>

namespace hullfit::host {

/// A sentence on the intervals of a constant set that end at the prior; empty if none does. An end
/// that a constraint sets, and a prior that fixes its parameter, need no telling.
std::string describe_prior_contact(const Outcome& outcome, const Dataset& dataset);

}  // namespace hullfit::host
