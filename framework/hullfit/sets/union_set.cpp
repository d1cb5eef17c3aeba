#include <hullfit/expression/constraint.hpp>
#include <hullfit/sets/polytope_set.hpp>
#include <hullfit/sets/saved.hpp>
#include <hullfit/sets/saved_rows.hpp>
#include <hullfit/sets/union_set.hpp>
#include <hullfit/solve/free_directions.hpp>
#include <hullfit/solve/strips.hpp>
#include <numeric>
#include <stdexcept>

#include "internal/outlier_pieces.hpp"

namespace hullfit::sets {
namespace {

/// Up to this many rows are saved without asking which matter.
constexpr std::size_t few_rows = 500;

/// Each is a box of its coefficients and then its offset.
Value save_linear_constraints(const Problem& problem) {
  Value::List saved;
  for (const Constraint& constraint : problem.constraints()) {
    if (!constraint.is_linear()) continue;
    Box numbers = constraint.coefficients;
    numbers.push_back(constraint.offset);
    saved.push_back(save_box(numbers).set("equality", constraint.is_equality));
  }
  return saved;
}

std::vector<Constraint> load_linear_constraints(const Value& saved) {
  std::vector<Constraint> constraints;
  for (const Value& each : saved.list()) {
    const Box numbers = load_box(each);
    if (numbers.size() < 2) throw std::invalid_argument("a constraint has no coefficients");
    constraints.push_back(expression::linear_constraint(
        {numbers.begin(), numbers.end() - 1}, numbers.back(), each.at("equality").flag()));
  }
  return constraints;
}

solve::Frame frame_of(const Problem& problem) {
  return solve::whitening_frame(solve::Strips::of(problem), problem.regressor_rounding(), {});
}

/// Those of the null directions that doubles can hold.
Matrix exact_null_directions(const Problem& problem) {
  solve::Frame frame = frame_of(problem);
  solve::prove_free_axes(frame, problem);
  Matrix directions;
  for (const Box& each : frame.null_directions) {
    if (auto entries = solve::as_point(each)) directions.push_back(std::move(*entries));
  }
  return directions;
}

/// The saved numbers are rounded, so what was proved of the typed ones is saved with them.
void load_null_directions(const Value& saved, Problem& problem) {
  const Value* listed = saved.find("free_axes");
  Matrix directions =
      load_free_axes(saved, listed != nullptr ? listed->matrix() : frame_of(problem).free_axes());
  require_rows(directions, problem.parameter_count(), "each free axis");
  problem.set_null_direction_finder(
      [directions](const Problem&, const std::vector<std::size_t>& parameters, const Context&) {
        Matrix allowed = directions;
        std::erase_if(allowed, [&](Vector direction) {
          for (const std::size_t j : parameters) direction[j] = 0;
          return direction != Vector(direction.size());
        });
        return solve::as_boxes(allowed);
      });
}

}  // namespace

UnionSet::UnionSet(Problem problem, std::optional<std::size_t> budget, const Context& context)
    : Set("polytope-union", problem.parameter_count()),
      problem_(std::move(problem)),
      budget_(budget),
      region_(solve::make_union(problem_, budget, context)) {}

std::shared_ptr<const UnionSet> UnionSet::load(const Value& saved) {
  const Box box = load_box(saved);
  Problem problem = load_rows(saved, box.size());
  if (!is_bounded(box)) load_null_directions(saved, problem);
  if (!is_empty(box)) problem.set_prior(box);
  if (const Value* prior = saved.find("prior")) {
    problem.set_prior_set(std::make_shared<PolytopeSet>(load_halfspaces(*prior), box));
  }
  if (const Value* constraints = saved.find("constraints"))
    problem.set_constraints(load_linear_constraints(*constraints));
  const Value* budget = saved.find("budget");
  return std::make_shared<UnionSet>(
      std::move(problem), budget != nullptr ? std::optional(budget->count()) : std::nullopt);
}

const Matrix& UnionSet::free_directions() const {
  if (!free_directions_)
    free_directions_ = is_bounded(bounds()) ? Matrix() : exact_null_directions(problem_);
  return *free_directions_;
}

const void* UnionSet::extension(std::string_view name) const {
  if (name == feasible_cells_extension) {
    if (!feasible_cells_) feasible_cells_ = {problem_, {bounds()}, region_->hull().points, true};
    return &*feasible_cells_;
  }
  return name == free_directions_extension ? &free_directions() : nullptr;
}

double UnionSet::do_support(VectorView direction) const { return region_->support(direction); }

bool UnionSet::do_contains(VectorView point) const { return region_->contains(point); }

Value UnionSet::do_save() const {
  Problem kept = problem_;
  bool complete = true;
  if (problem_.row_count() > few_rows && !is_empty(bounds())) {
    const solve::Facets essential = region_->essential_rows();
    std::vector<std::size_t> samples{0};
    for (const std::size_t row : essential.rows) {
      if (row / problem_.output_count() != samples.back())
        samples.push_back(row / problem_.output_count());
    }
    kept = problem_.select(samples);
    complete = essential.complete;
  }
  Value saved = with_rows(save_box(bounds()).set("complete", complete), kept);
  if (kept.prior_set())
    saved.set("prior", save_halfspaces(kept.prior_set()->polyhedron().halfspaces));
  if (!kept.constraints().empty()) saved.set("constraints", save_linear_constraints(kept));
  if (budget_) saved.set("budget", *budget_);
  if (!is_bounded(bounds())) saved.set("free_axes", free_directions());
  return with_exact_free_axes(std::move(saved), free_directions());
}

Box UnionSet::do_bounds() const { return region_->hull().bounds; }

Shape UnionSet::do_shape() const {
  const Shape by_bounds = Set::do_shape();
  if (by_bounds == Shape::point) return by_bounds;
  const auto pieces = region_->pieces();
  std::size_t largest = 0;
  for (const auto& piece : pieces) {
    if (largest < dimension()) largest = std::max(largest, piece->affine_dimension());
  }
  if (pieces.empty()) return by_bounds;
  return largest == 0 && pieces.size() > 1 ? Shape::flat : shape_of_dimension(largest, dimension());
}

std::vector<Polygon> UnionSet::do_outline(std::size_t first, std::size_t second,
                                          const Window& window) const {
  if (!drawn_pieces_)
    drawn_pieces_ = problem_.outlier_count() > 0 ? outlier_pieces(problem_) : region_->pieces();
  const auto& pieces = *drawn_pieces_;
  if (pieces.empty()) return Set::do_outline(first, second, window);
  std::vector<Polygon> polygons;
  for (const auto& piece : pieces) {
    for (Polygon& polygon : PolytopeSet(piece).outline(first, second, window)) {
      polygons.push_back(std::move(polygon));
    }
  }
  return polygons;
}

Polyhedron UnionSet::do_polyhedron() const {
  const auto pieces = region_->pieces();
  if (pieces.size() != 1) return Set::do_polyhedron();
  const solve::Facets& facets = pieces.front()->facets();
  return {facets.halfspaces, region_->essential_rows().complete && facets.rounded.empty()};
}

std::optional<double> UnionSet::do_volume() const {
  if (dimension() > solve::most_geometry_parameters) return std::nullopt;
  const auto pieces = region_->pieces();
  if (pieces.empty() || !region_->essential_rows().complete) return std::nullopt;
  double volume = 0;
  for (const auto& piece : pieces) {
    if (!piece->geometry()) return std::nullopt;
    volume += piece->geometry()->volume;
  }
  return volume;
}

bool UnionSet::do_explains(const Sample& sample) const {
  return any_explains(region_->hull().points, sample) || Set::do_explains(sample);
}

}  // namespace hullfit::sets
