#pragma once

#include <hullfit/sdk/online.hpp>

namespace hullfit::ellipsoid {

/// The recursion, carried on one sample at a time. Null unless it starts from a solid ellipsoid.
std::unique_ptr<OnlineFit> start_online_ellipsoid(const Problem& problem, std::size_t passes,
                                                  const Drift& drift, const Context& context);

}  // namespace hullfit::ellipsoid
