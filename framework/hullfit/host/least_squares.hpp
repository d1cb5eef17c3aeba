#pragma once

#include <hullfit/host/run.hpp>

namespace hullfit::host {

/// Gives a nonlinear or output-error dataset its `least_squares`, which starts from an outcome's
/// estimate and so must wait for them. It is left out where it cannot be found.
void add_least_squares(Dataset& dataset, const std::vector<Outcome>& outcomes,
                       const Context& context);

}  // namespace hullfit::host
