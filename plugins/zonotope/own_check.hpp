#pragma once

#include <hullfit/sdk/context.hpp>
#include <hullfit/sdk/problem.hpp>
#include <hullfit/sdk/set.hpp>

namespace hullfit::zonotope {

/// Whether a set that carries its own noise explains every sample. Each task makes its own set,
/// since a set serves one thread.
bool explains_all(const std::function<std::shared_ptr<const Set>()>& make_set,
                  const Problem& problem, const Context& context);

}  // namespace hullfit::zonotope
