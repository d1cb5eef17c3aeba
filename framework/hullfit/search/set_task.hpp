#pragma once

// From a set of any type to what a `Search` needs.

#include <hullfit/sdk/feasible_cells.hpp>
#include <hullfit/sdk/set.hpp>
#include <hullfit/search/task.hpp>

namespace hullfit::search {

/// A set's `feasible_cells_extension`, if it has one that a search can start from; otherwise null.
const FeasibleCells* feasible_cells_of(const Set& set);

/// The task whose feasible points are these, in the first coordinates.
Task task_of(const FeasibleCells& feasible, const Context& context = {});

/// The same for a set, which must outlive the task. Without feasible cells, the cuts close in only
/// on its convex hull within its cover's boxes, though points are judged by `Set::contains`.
/// If only a function of the parameters is of interest, give it as `focus`. A point of the task may
/// then stand for one of the set that differs in the parameters which the function does not read.
Task task_over(const Set& set, const Function* focus = nullptr, const Context& context = {});

/// Confines a task's parameters to an earlier estimate. The task's outliers excuse none of the
/// samples behind that.
void add_prior(Task& task, const std::shared_ptr<const Set>& prior, const Context& context = {});

}  // namespace hullfit::search
