#include <hullfit/expression/function.hpp>
#include <hullfit/sdk/errors.hpp>
#include <hullfit/search/output_error.hpp>
#include <hullfit/search/set_task.hpp>
#include <hullfit/solve/region.hpp>

namespace hullfit::search {
namespace {

/// For a linear model, its own hull, which spares its parameters a prior under any constraint.
Box start_of(const Problem& problem, const Context& context) {
  if (problem.nonlinear() || problem.output_error() || is_bounded(problem.prior()))
    return problem.prior();
  Problem rows_alone = problem;
  rows_alone.set_constraints({});
  const bool is_convex = problem.regressor_bounds().empty() && problem.outlier_count() == 0;
  const Box bounds = is_convex ? solve::make_polytope(rows_alone, context)->hull().bounds
                               : solve::make_union(rows_alone, {}, context)->hull().bounds;
  return bounds.empty() ? Box(problem.parameter_count(), empty_interval)
                        : intersect(bounds, problem.prior());
}

std::optional<std::string> missing_prior(const Problem& problem, const Box& start) {
  std::vector<Function> functions;
  if (problem.nonlinear()) functions = problem.nonlinear()->outputs;
  for (const Constraint& constraint : problem.constraints())
    functions.push_back(constraint.function);
  const std::vector<bool> linear = expression::linear_parameters(functions, start);
  std::string names;
  std::string flags;
  std::string keys;
  std::size_t count = 0;
  for (std::size_t j = 0; j < linear.size(); ++j) {
    if (linear[j] || start[j].is_bounded()) continue;
    const std::string& name = problem.parameter_names()[j];
    const std::string comma = count++ == 0 ? "" : ", ";
    names += comma + name;
    flags += " --prior " + name + "=LOW:HIGH";
    keys += comma + name + ": [LOW, HIGH]";
  }
  if (count == 0) return std::nullopt;
  return names +
         (count == 1 ? " enters nonlinearly, and so needs" : " enter nonlinearly, and so need") +
         " a finite prior; a wide one will do. Give fit" + flags + ", or a pipeline prior: {" +
         keys + "}";
}

/// Adds the rest of a problem to its starting cell.
Task completed(Task task, const Problem& problem, const Context& context) {
  if (task.cells.empty() || is_empty(task.cells.front().box)) return {};
  Box start = task.cells.front().box;
  start.resize(problem.parameter_count());
  if (const auto reason = missing_prior(problem, start)) throw InputError(*reason);
  task.outliers = problem.outlier_count();
  for (const Constraint& constraint : problem.constraints())
    task.conditions.push_back(constraint_condition(constraint, start));
  if (!problem.output_error()) task.conditions.push_back(model_condition(problem, start, context));
  if (problem.prior_set()) add_prior(task, problem.prior_set(), context);
  return task;
}

}  // namespace

std::optional<std::string> missing_prior(const Problem& problem) {
  std::optional<std::string> reason = missing_prior(problem, problem.prior());
  if (!reason || problem.nonlinear() || !problem.noise_bound()) return reason;
  return missing_prior(problem, start_of(problem, {}));
}

Task task_of(const Problem& problem, const Context& context) {
  return completed(problem.output_error() ? output_error_task(problem, context)
                                          : Task{.cells = {{start_of(problem, context)}}},
                   problem, context);
}

Task local_task_of(const Problem& problem, const Context& context) {
  return problem.output_error()
             ? completed(local_output_error_task(problem, context), problem, context)
             : task_of(problem, context);
}

}  // namespace hullfit::search
