#pragma once

#include <hullfit/search/task.hpp>

namespace hullfit::search {

/// Whether a point is proved feasible. With equalities, which few doubles meet, it is enough that a
/// feasible point is proved to lie within about 10⁻¹² of it, relative to its entries and to
/// `scale`.
bool prove_feasible(const Task& task, const Vector& point, const Vector& scale);

}  // namespace hullfit::search
