#pragma once

#include <hullfit/solve/strips.hpp>

#include "kernels.hpp"

namespace hullfit::solve {

/// The rows whose reach is not zero or less, in order.
std::vector<std::size_t> reaching_rows(const Strips& strips, const Reach& reach,
                                       const Context& context);

}  // namespace hullfit::solve
