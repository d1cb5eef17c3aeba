#include <hullfit/expression/function.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/search/paving_set.hpp>
#include <hullfit/sets/polytope_set.hpp>
#include <hullfit/sets/saved.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <stdexcept>

#include <hullfit/search/round_directions.hpp>
#include "internal/box_groups.hpp"
#include "internal/saved_cells.hpp"
#include "internal/shadow.hpp"

namespace hullfit::search {
namespace {

constexpr std::size_t most_cells = 128;
/// Up to this many parameters, the directions between the main ones are probed too.
constexpr std::size_t most_paired_parameters = 5;

FeasibleCells found_by(const Search& search, const Problem& problem) {
  const std::size_t n = problem.parameter_count();
  FeasibleCells feasible{problem, merged(boxes_of(search.cells(), n), most_cells), search.points()};
  for (Vector& point : feasible.points) point.resize(n);
  return feasible;
}

Box hull_of_cells(const FeasibleCells& feasible) {
  Box bounds(feasible.problem.parameter_count(), empty_interval);
  for (const Box& cell : feasible.cells) bounds = hull(std::move(bounds), cell);
  return bounds;
}

/// Σ inputⱼ·θⱼ
Function projection(std::size_t n) {
  expression::FunctionBuilder builder;
  const auto term = [&](std::size_t j) {
    const std::size_t input = builder.input(j);
    return builder.apply(Operation::multiply, input, builder.parameter(j));
  };
  std::size_t sum = term(0);
  for (std::size_t j = 1; j < n; ++j) sum = builder.apply(Operation::sum, sum, term(j));
  return builder.finish(sum);
}

/// At least normal·θ over the cells, from their boxes and their sides with that very normal.
double offset_over(const std::vector<ConvexCell>& cells, const Vector& normal) {
  double farthest = -infinity;
  for (const ConvexCell& cell : cells) {
    double offset = solve::box_support(cell.box, normal);
    for (const Halfspace& side : cell.halfspaces) {
      if (side.normal == normal) offset = std::min(offset, side.offset);
    }
    farthest = std::max(farthest, offset);
  }
  return farthest;
}

}  // namespace

PavingSet::PavingSet(const Problem& problem, const Search& finished, const Context& context)
    : PavingSet(found_by(finished, problem), context) {
  for (const auto& condition : finished.task().conditions)
    samples_in_use_ = united(samples_in_use_, condition->samples_in_use());
}

PavingSet::PavingSet(FeasibleCells feasible, const Context& context)
    : Set("paving", feasible.problem.parameter_count()),
      feasible_(std::move(feasible)),
      context_(context),
      atlas_(*this, context) {
  sets::require_rows(feasible_.points, dimension(), "each point");
  if (std::ranges::any_of(feasible_.cells,
                          [&](const Box& cell) { return cell.size() != dimension(); }))
    throw std::invalid_argument("each cell must have an interval for each parameter");
  std::erase_if(feasible_.cells, [](const Box& cell) { return is_empty(cell); });
  if (feasible_.cells.empty()) return;
  feasible_.problem.set_prior(hull_of_cells(feasible_));
  if (!feasible_.problem.noise_bound() || missing_prior(feasible_.problem))
    throw std::invalid_argument(
        "a paving needs a noise bound, and finite cells where it is curved");
}

std::shared_ptr<const PavingSet> PavingSet::load(const Value& saved) {
  const Box bounds = sets::load_box(saved);
  const auto set = std::make_shared<PavingSet>(load_cells(saved, bounds.size()));
  if (set->bounds() != bounds && !(is_empty(bounds) && is_empty(set->bounds())))
    throw std::invalid_argument("'lower' and 'upper' are not the hull of its cells");
  return set;
}

Value PavingSet::do_save() const {
  Value saved = sets::save_box(bounds());
  const Value cells = save_cells(feasible_, samples_in_use_);
  for (const auto& [key, value] : cells.map()) saved.set(key, value);
  return saved;
}

const void* PavingSet::extension(std::string_view name) const {
  if (name == feasible_cells_extension) return &feasible_;
  return name == cover_extension ? &cover() : nullptr;
}

Box PavingSet::do_bounds() const { return hull_of_cells(feasible_); }

Shape PavingSet::do_shape() const {
  const Shape by_bounds = Set::do_shape();
  const bool has_equality =
      std::ranges::any_of(feasible_.problem.constraints(), &Constraint::is_equality);
  return by_bounds == Shape::solid && has_equality ? Shape::flat : by_bounds;
}

double PavingSet::do_support(VectorView direction) const {
  double by_cells = -infinity;
  for (const Box& cell : feasible_.cells)
    by_cells = std::max(by_cells, solve::box_support(cell, direction));
  if (feasible_.cells.empty() || std::ranges::count(direction, 0.0) + 1 >= std::ssize(direction))
    return by_cells;
  if (std::ranges::equal(direction, opposite_.normal)) return std::min(by_cells, opposite_.offset);
  if (!projections_)
    projections_.emplace(atlas_, std::vector{projection(dimension())}, dimension());
  Box inputs(dimension());
  std::ranges::transform(direction, inputs.begin(), expression::point);
  const Interval range = projections_->range(0, inputs).outer;
  opposite_ = {solve::scaled(direction, -1), -range.lower};
  return std::min(by_cells, range.upper);
}

// A point that is not proved feasible may yet be so within rounding. Judging it makes the
// conditions take on the samples that it misses, with which they may prove that it is not.
bool PavingSet::do_contains(VectorView point) const {
  if (std::ranges::none_of(feasible_.cells, [&](const Box& cell) { return holds(cell, point); }))
    return false;
  if (!membership_) membership_ = task_of(feasible_, context_);
  const Task& task = *membership_;
  const auto around = std::ranges::find_if(task.cells, [&](const Cell& each) {
    return holds({each.box.begin(), each.box.begin() + std::ssize(point)}, point);
  });
  if (around == task.cells.end()) return false;
  Cell cell = *around;
  std::ranges::transform(point, cell.box.begin(), expression::point);
  Vector padded(point.begin(), point.end());
  padded.resize(cell.box.size());
  for (std::size_t round = 0; round <= task.outliers; ++round) {
    if (std::ranges::all_of(task.conditions, [&](const auto& condition) {
          return condition->count_misses(padded, task.outliers) <= task.outliers;
        }))
      return true;
    const Contraction found = Contractor(task).contract(cell, {});
    if (found.is_empty) return false;
    cell = found.cell;
  }
  const auto& prior = feasible_.problem.prior_set();
  return !prior || prior->contains(point);
}

bool PavingSet::do_explains(const Sample& sample) const {
  return sets::any_explains(feasible_.points, sample) || Set::do_explains(sample);
}

Matrix PavingSet::telling_directions() const {
  if (!is_bounded(bounds()) || feasible_.points.size() <= dimension()) return {};
  Matrix directions = round_directions(bounds(), [&](const Vector& direction) {
    Interval reached = empty_interval;
    for (const Vector& point : feasible_.points)
      reached = hull(reached, expression::point(solve::dot(direction, point)));
    return reached.width();
  });
  const std::size_t paired = dimension() <= most_paired_parameters ? directions.size() : 0;
  for (std::size_t i = 0; i < paired; ++i) {
    for (std::size_t k = 0; k < i; ++k) {
      for (const double sign : {1.0, -1.0}) {
        Vector between = directions[i];
        solve::add_scaled(between, sign, directions[k]);
        directions.push_back(std::move(between));
      }
    }
  }
  return directions;
}

Polyhedron PavingSet::do_polyhedron() const {
  Polyhedron outer = Set::do_polyhedron();
  for (const Vector& direction : telling_directions()) {
    // Each cut of an output-error model is a pass over its record, too slow for so many ranges.
    const Interval found = feasible_.problem.output_error()
                               ? Interval{-offset_over(cover(), solve::scaled(direction, -1)),
                                          offset_over(cover(), direction)}
                               : range(direction);
    if (!found.is_bounded() || found.is_empty()) continue;
    outer.halfspaces.push_back({direction, found.upper});
    outer.halfspaces.push_back({solve::scaled(direction, -1), -found.lower});
  }
  return outer;
}

std::vector<Polygon> PavingSet::do_outline(std::size_t first, std::size_t second,
                                           const Window& window) const {
  return shadow_of(atlas_.tree(), first, second, window);
}

const std::vector<ConvexCell>& PavingSet::cover() const {
  if (cover_) return *cover_;
  const StandardArithmetic standard;
  CellTree& tree = atlas_.tree();
  const Matrix directions = telling_directions();
  std::vector<ConvexCell> cells;
  for (CellTree::Node* node : tree.cover()) {
    if (auto cell = tree.convex_form(*node, directions)) cells.push_back(std::move(*cell));
  }
  return cover_.emplace(std::move(cells));
}

}  // namespace hullfit::search
