#pragma once

#include <hullfit/search/task.hpp>

namespace hullfit::search {

/// The cells and the condition for the rows of an output-error problem, within its prior box. The
/// parameters are followed by other coordinates, which a point to start from need not get right.
/// Throws `InputError` if neither the prior nor the data are found to bound F.
Task output_error_task(const Problem& problem, const Context& context = {});

}  // namespace hullfit::search
