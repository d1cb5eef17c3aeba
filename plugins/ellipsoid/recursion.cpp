#include "recursion.hpp"

#include <hullfit/solve/free_directions.hpp>

#include "recursive_weights.hpp"

namespace hullfit::ellipsoid {

Problem rows_and_prior(const Problem& problem) {
  return with_prior_as_rows(problem).set_null_direction_finder(
      [problem](const Problem&, std::vector<std::size_t> parameters, const Context& context) {
        std::erase_if(parameters, [&](std::size_t j) { return problem.prior()[j].is_bounded(); });
        return solve::null_directions(problem, parameters, context);
      });
}

Recursion run_recursion(const Problem& problem, std::size_t passes, const Context& context) {
  const solve::Strips strips = solve::Strips::of(problem);
  const auto weighted_by = [&](const Column& weights) {
    Recursion result{weights, solve::bounded_fit(problem, weights, context)};
    result.radius = energy_radius(result.fit, weighted_energy(strips.bound, weights), true);
    return result;
  };
  Recursion start = weighted_by(solve::reciprocal_bounds(strips, exact_row_share));
  if (!start.is_solid()) return start;
  Vector weights = recursive_weights(strips, start.weights, start.fit.frame, start.radius.value,
                                     passes, context);
  for (std::size_t row = 0; row < weights.size(); ++row) {
    start.rows_used += weights[row] > 1 ? 1 : 0;
    weights[row] = std::sqrt(weights[row]) * start.weights[row];
  }
  Recursion shrunk = weighted_by(std::move(weights));
  shrunk.rows_used = start.rows_used;
  const bool holds =
      shrunk.fit.frame.rank == start.fit.frame.rank && shrunk.radius.value < infinity;
  return holds ? shrunk : start;
}

}  // namespace hullfit::ellipsoid
