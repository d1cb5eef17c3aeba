#pragma once

#include <hullfit/sdk/context.hpp>
#include <hullfit/sdk/problem.hpp>

namespace hullfit::host {

/// The least amount that, added to every row's noise bound, lets some parameter vector fit.
double least_bound(const Problem& problem, const Context& context);

}  // namespace hullfit::host
