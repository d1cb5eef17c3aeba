#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/solve/fitted_polytope.hpp>
#include <stdexcept>

#include "internal/convex_region.hpp"
#include "internal/unions.hpp"

namespace hullfit::solve {
namespace {

std::shared_ptr<ConvexRegion> make_convex_region(const Problem& problem, const Context& context) {
  if (!problem.noise_bound() || !problem.regressor_bounds().empty() ||
      problem.outlier_count() > 0) {
    throw std::invalid_argument("a polytope needs a noise bound, exact regressors and no outliers");
  }
  const StandardArithmetic standard;
  return std::make_shared<ConvexRegion>(Premises::of(problem, context), problem.prior(),
                                        problem.prior());
}

}  // namespace

std::shared_ptr<Polytope> make_polytope(const Problem& problem, const Context& context) {
  return make_convex_region(problem, context);
}

FittedPolytope fit_polytope(const Problem& problem, const Context& context) {
  const std::shared_ptr<ConvexRegion> region = make_convex_region(problem, context);
  return {region, region->is_empty() ? Minimax() : region->minimax()};
}

std::shared_ptr<Polytope> make_polytope(std::vector<Halfspace> halfspaces, const Box& bounds,
                                        std::optional<Frame> frame) {
  return make_polytope(std::move(halfspaces), bounds, std::move(frame), {});
}

std::shared_ptr<Polytope> make_polytope(std::vector<Halfspace> halfspaces, const Box& bounds,
                                        std::optional<Frame> frame,
                                        const std::vector<RoundedHalfspace>& rounded) {
  const StandardArithmetic standard;
  const std::size_t n = bounds.size();
  if (!frame) {
    frame = Frame{Vector(n), identity(n), n};
    for (std::size_t j = 0; j < n; ++j) {
      if (!bounds[j].is_bounded() || !(bounds[j].width() > 0)) continue;
      frame->origin[j] = bounds[j].midpoint();
      frame->axes[j][j] = bounds[j].width();
    }
  }
  std::vector<Constraint> constraints = constraints_of(std::move(halfspaces), rounded);
  const auto wrong_size = [&](const Vector& vector) { return vector.size() != n; };
  if (wrong_size(frame->origin) || frame->axes.size() != n || frame->rank > n ||
      std::any_of(frame->axes.begin(), frame->axes.end(), wrong_size) ||
      std::any_of(constraints.begin(), constraints.end(), [&](const Constraint& each) {
        return wrong_size(each.normal) || wrong_size(each.spread);
      })) {
    throw std::invalid_argument("a polytope's parts differ in their number of parameters");
  }
  auto premises = std::make_shared<Premises>();
  premises->frame = std::move(*frame);
  premises->prior = bounds;
  premises->halfspaces = std::move(constraints);
  return std::make_shared<ConvexRegion>(std::move(premises), bounds, bounds);
}

std::shared_ptr<PolytopeUnion> make_union(const Problem& problem, std::optional<std::size_t> budget,
                                          const Context& context) {
  const StandardArithmetic standard;
  if (problem.outlier_count() == 0) {
    return make_orthant_union(Premises::of(problem, context),
                              budget.value_or(default_orthant_budget));
  }
  return make_outlier_union(Premises::of(problem, context), problem.outlier_count(),
                            budget.value_or(default_outlier_budget));
}

}  // namespace hullfit::solve
