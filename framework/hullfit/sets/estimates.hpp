#pragma once

// Whole estimates, and parts of them, that several estimators share.

#include <hullfit/sdk/context.hpp>
#include <hullfit/sdk/estimate.hpp>
#include <hullfit/sdk/problem.hpp>
#include <hullfit/solve/band.hpp>
#include <optional>
#include <string>

namespace hullfit::sets {

/// The feasible set of a problem with a noise bound, regressor bounds or outliers, or its conflict.
/// `budget` is that of `solve::make_union`.
Estimate estimate_feasible_set(const Problem& problem, std::optional<std::size_t> budget,
                               const Context& context);

/// The conflict of a problem whose rows cannot all meet their bounds; otherwise nothing.
std::optional<Estimate> estimate_if_empty(const Problem& problem, const Context& context);

/// Notes that name the parameters which move together along each of the free axes.
std::vector<std::string> describe_free_axes(const Problem& problem, const Matrix& free_axes);

/// What to tell the user where nearly dependent regressors keep a bound from being proved.
std::string describe_near_dependence();

/// Constraints on (θ, λ, …) that keep θ + Σ ±λᵢ·directionsᵢ within the problem's priors.
/// `level_count` includes the levels that follow λ.
std::vector<Halfspace> prior_constraints(const Problem& problem, const Matrix& directions,
                                         std::size_t level_count);

/// The estimate of a varying model from its fitted band.
/// The other arguments are those of `VaryingSet`.
Estimate estimate_varying_set(const Problem& problem, const solve::Band& band,
                              const Matrix& generators, Matrix noise_generators, bool coupled);

}  // namespace hullfit::sets
