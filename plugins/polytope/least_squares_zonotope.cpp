#include "least_squares_zonotope.hpp"

#include <hullfit/sets/box_set.hpp>
#include <hullfit/sets/clipped_set.hpp>
#include <hullfit/sets/estimates.hpp>
#include <hullfit/sets/zonotope_set.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/least_squares_bound.hpp>

namespace hullfit::polytope {

// In the fit's frame the error is e = r − Bz + d, so z = −Bᵀe + [Bᵀr + Bᵀd + (I − BᵀB)z]. The first
// term gives a generator for each row; the bracket is rounding, and a few more generators cover it.
Estimate estimate_least_squares_zonotope(const Problem& problem, const Context& context) {
  using solve::Wide;
  // Covers the rounding of the two sums that it multiplies, and of the bounds as typed.
  constexpr double spare = 1.01;
  const std::size_t n = problem.parameter_count();
  const std::size_t rows = problem.row_count();
  const Column& bound = *problem.noise_bound();
  Vector generators((rows + 2 * n) * n);
  const solve::BoundedFit fit = solve::bounded_fit(
      problem, Column::constant(1, rows), context, [&](std::size_t row, VectorView whitened) {
        std::copy(whitened.begin(), whitened.end(), &generators[row * n]);
      });
  const solve::Frame& frame = fit.frame;

  Wide energy_square = 0;
  std::vector<Wide> reach(n);
  Vector whitened(n);
  for (std::size_t row = 0; row < rows; ++row) {
    energy_square += static_cast<Wide>(bound[row]) * bound[row];
    const std::span<double> generator(&generators[row * n], n);
    std::copy(generator.begin(), generator.end(), whitened.begin());
    std::fill(generator.begin(), generator.end(), 0);
    for (std::size_t k = 0; k < frame.rank; ++k) {
      const double weight = whitened[k] * bound[row];
      reach[k] += std::abs(weight);
      for (std::size_t j = 0; j < n; ++j) generator[j] += weight * frame.axes[k][j];
    }
  }
  const double energy = solve::round_up(spare * std::sqrt(energy_square));
  const double pad =
      spare * (fit.gradient + (1 + fit.skew) * fit.drift(energy) + fit.skew * fit.reach(energy));
  if (!std::isfinite(pad)) {
    return {.set = std::make_shared<sets::BoxSet>(problem.prior()),
            .certified = true,
            .notes = {sets::describe_near_dependence()}};
  }
  for (std::size_t k = 0; k < frame.rank; ++k) {
    for (std::size_t j = 0; j < n; ++j) {
      generators[(rows + k) * n + j] = pad * frame.axes[k][j];
      generators[(rows + n + j) * n + j] += solve::round_up(
          2 * solve::double_error(n) * (reach[k] + pad) * std::abs(frame.axes[k][j]));
    }
  }

  const auto set = std::make_shared<sets::ZonotopeSet>(
      sets::Zonotope{frame.origin, std::move(generators), frame.free_axes(), 2 * n});
  Estimate estimate{.set = sets::clip(set, problem.prior()), .certified = true};
  if (estimate.set == set && frame.rank == n) estimate.center = frame.origin;
  if (!is_bounded(estimate.set->bounds()))
    estimate.notes = sets::describe_free_axes(problem, frame.free_axes());
  estimate.details.set("least_squares", frame.origin);
  return estimate;
}

}  // namespace hullfit::polytope
