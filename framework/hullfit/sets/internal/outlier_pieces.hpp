#pragma once

#include <hullfit/sdk/problem.hpp>
#include <hullfit/solve/region.hpp>

namespace hullfit::sets {

/// Overlapping polytopes whose union is the feasible set of a problem with outliers; none if they
/// are too many to list.
std::vector<std::shared_ptr<solve::Polytope>> outlier_pieces(const Problem& problem);

}  // namespace hullfit::sets
