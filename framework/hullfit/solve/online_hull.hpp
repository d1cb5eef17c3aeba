#pragma once

// The feasible set of a stream. The problems here have a noise bound and exact regressors.

#include <hullfit/sdk/online.hpp>

namespace hullfit::solve {

/// The certified hull of a polytope, from 2n LPs that keep their bases. A sample that cuts none of
/// their points costs O(n²). It gives up on a set that is empty or unbounded, and once it has taken
/// in about as many samples as it started with. Null if the problem states more than it covers.
std::unique_ptr<OnlineFit> start_online_hull(const Problem& problem, const Drift& drift,
                                             const Context& context = {});

/// Samples, in order, that have the same feasible set as all do, also with outliers. It takes an LP
/// for each side of a row, and proves nothing: leaving a sample out can only widen a set.
std::vector<std::size_t> shaping_samples(const Problem& problem, const Context& context = {});

}  // namespace hullfit::solve
