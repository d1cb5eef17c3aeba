#pragma once

// From a problem to what a `Search` needs.

#include <hullfit/sdk/context.hpp>
#include <hullfit/sdk/problem.hpp>
#include <hullfit/search/condition.hpp>

namespace hullfit::search {

/// A part of the search space.
struct Cell {
  Box box;
  /// Samples that count as outliers here, and samples that may not. Forgetting both is safe.
  SampleList dropped;
  SampleList kept;
};

/// The feasible points are those of the cells that meet every condition, but for `outliers`
/// samples. The parameters are the first coordinates; a model may need more unknowns after them.
struct Task {
  std::vector<Cell> cells;
  Conditions conditions;
  std::size_t outliers = 0;
  /// Where to look for a feasible point first. Need not be feasible.
  Matrix starts;
};

/// All that a problem with a noise bound states. Its cells are empty if it is plainly infeasible.
/// Throws `InputError` with `missing_prior`'s reason.
Task task_of(const Problem& problem, const Context& context = {});

/// The same for local searches alone. For an output-error model it spares the proof that F is
/// bounded, and so takes any noise bound.
Task local_task_of(const Problem& problem, const Context& context = {});

/// Why the search cannot start: the parameters that need a finite prior. Otherwise nothing.
std::optional<std::string> missing_prior(const Problem& problem);

/// The rows of a problem, linear or not. `prior` decides which parameters count as linear. The
/// conditions below accept boxes with more coordinates than they read.
std::shared_ptr<Condition> model_condition(const Problem& problem, const Box& prior,
                                           const Context& context = {});
std::shared_ptr<Condition> constraint_condition(const Constraint& constraint, const Box& prior);

}  // namespace hullfit::search
