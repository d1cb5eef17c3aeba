#pragma once

#include <hullfit/search/task.hpp>

namespace hullfit::search {

/// The cell and the condition for the rows of an output-error problem, within its prior box. The
/// parameters are followed by other coordinates, which a point to start from need not get right.
/// Throws `InputError` if neither the prior nor the data are found to bound F.
Task output_error_task(const Problem& problem, const Context& context = {});

/// The same for local searches alone: its cell is the prior box, bounded or not.
Task local_output_error_task(const Problem& problem, const Context& context = {});

/// The rows of another output-error problem, for a task whose cells bound its F.
std::shared_ptr<Condition> output_error_condition(const Problem& problem, const Task& task);

/// y − w at each sample, for the model of a point. The errors before each run are those with the
/// least sum of squares, as far as the bounds allow. In ordinary arithmetic.
Vector output_errors(const Problem& problem, VectorView point);

}  // namespace hullfit::search
