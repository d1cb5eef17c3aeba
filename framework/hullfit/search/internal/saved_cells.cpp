#include "saved_cells.hpp"

#include <hullfit/search/paving_set.hpp>
#include <hullfit/search/set_task.hpp>
#include <hullfit/sets/polytope_set.hpp>
#include <hullfit/sets/saved.hpp>
#include <stdexcept>

#include "contractor.hpp"
#include "saved_problem.hpp"
#include "telling_samples.hpp"

namespace hullfit::search {
namespace {

/// Up to this many rows are saved without asking which matter.
constexpr std::size_t few_rows = 2'000;
constexpr std::size_t saved_samples = 1'000;
/// An output-error model needs consecutive samples, so it keeps the first this many.
constexpr std::size_t most_consecutive_samples = 20'000;

Problem kept_part(const FeasibleCells& feasible, const SampleList& wanted) {
  const Problem& problem = feasible.problem;
  if (problem.output_error())
    return problem.slice(0, std::min(problem.sample_count(), most_consecutive_samples));
  if (problem.row_count() <= few_rows) return problem;
  return problem.select(united(wanted, telling_samples(problem, feasible.points, saved_samples)));
}

Value save_prior(const Set& prior) {
  if (const FeasibleCells* feasible = feasible_cells_of(prior)) return save_cells(*feasible, {});
  const Polyhedron polyhedron = prior.polyhedron();
  return sets::save_halfspaces(polyhedron.halfspaces).set("complete", polyhedron.exact);
}

std::shared_ptr<const Set> load_prior(const Value& saved, const Box& bounds) {
  if (saved.find("cells") != nullptr)
    return std::make_shared<PavingSet>(load_cells(saved, bounds.size()));
  return std::make_shared<sets::PolytopeSet>(sets::load_halfspaces(saved), bounds);
}

}  // namespace

Value save_cells(const FeasibleCells& feasible, const SampleList& wanted) {
  const Problem kept = kept_part(feasible, wanted);
  Value::List cells;
  for (const Box& cell : feasible.cells) cells.push_back(sets::save_box(cell));
  const Value prior = kept.prior_set() ? save_prior(*kept.prior_set()) : Value();
  const bool complete = feasible.is_complete &&
                        kept.sample_count() == feasible.problem.sample_count() &&
                        (prior.is_null() || prior.at("complete").flag());
  Value saved = Value::Map{{"complete", complete},
                           {"cells", std::move(cells)},
                           {"points", feasible.points},
                           {"problem", save_problem(kept)}};
  if (!prior.is_null()) saved.set("prior", prior);
  return saved;
}

FeasibleCells load_cells(const Value& saved, std::size_t parameter_count) {
  FeasibleCells feasible{
      load_problem(saved.at("problem"), parameter_count), {}, saved.at("points").matrix()};
  sets::require_rows(feasible.points, parameter_count, "each point");
  feasible.is_complete = saved.at("complete").flag();
  Box bounds(parameter_count, empty_interval);
  for (const Value& each : saved.at("cells").list()) {
    const Box& cell = feasible.cells.emplace_back(sets::load_box(each));
    if (cell.size() != parameter_count || is_empty(cell))
      throw std::invalid_argument("each cell must have an interval for each parameter");
    bounds = hull(std::move(bounds), cell);
  }
  if (const Value* prior = saved.find("prior"); prior != nullptr && !feasible.cells.empty())
    feasible.problem.set_prior_set(load_prior(*prior, bounds));
  return feasible;
}

}  // namespace hullfit::search
