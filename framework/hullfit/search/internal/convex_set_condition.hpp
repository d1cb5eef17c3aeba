#pragma once

#include <hullfit/sdk/set.hpp>
#include <hullfit/search/task.hpp>

namespace hullfit::search {

/// Adds the condition that a task's first coordinates lie in a set. Its cuts are those of the set's
/// polyhedron, and where that is not exact, further ones from support that close in on the convex
/// hull.
///
/// If `focus` is given, the task must depend on the set through that function alone. The cuts and
/// the points then concern only the parameters that it reads: such a point stands for one of the
/// set that differs in the others. Points at which the function is extreme join the task's starts.
void add_convex_set(Task& task, std::shared_ptr<const Set> set, const Function* focus = nullptr);

/// The same with the polyhedron's cuts alone, for a set whose support is too slow or too rough.
void add_polyhedron(Task& task, std::shared_ptr<const Set> set);

}  // namespace hullfit::search
