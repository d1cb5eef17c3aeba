#pragma once

#include <hullfit/sdk/problem.hpp>
#include <hullfit/search/condition.hpp>

namespace hullfit::search {

/// The samples most likely to shape a feasible set: those whose errors at some of its points come
/// nearest to their bounds. There are `count` of them, and more for each outlier. With no points
/// they are evenly spread.
SampleList telling_samples(const Problem& problem, const Matrix& points, std::size_t count);

}  // namespace hullfit::search
