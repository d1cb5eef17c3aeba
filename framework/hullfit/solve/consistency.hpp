#pragma once

// How far data are from their bounds, and which samples are to blame.

#include <functional>
#include <hullfit/sdk/context.hpp>
#include <hullfit/sdk/estimate.hpp>
#include <hullfit/sdk/problem.hpp>
#include <vector>

namespace hullfit::solve {

struct Minimax {
  /// The least factor on the noise bound at which a θ within the prior fits; infinite if none does.
  double scale = infinity;
  /// Such a θ; empty if there is none.
  Vector point;
  /// The samples that decide the scale, in order.
  std::vector<std::size_t> samples;
};

/// The Chebyshev fit, weighted by the noise bound. It takes regressors as exact and allows no
/// outliers. `seed_rows` are rows likely to matter.
Minimax minimax_fit(const Problem& problem, const Context& context = {},
                    std::vector<std::size_t> seed_rows = {});

/// The least s at which `problem_at(s)` is not shown empty, to nine digits, or infinity. The
/// problems must grow with s, and may have uncertain regressors or outliers. `guess` is positive.
double least_consistent(const std::function<Problem(double)>& problem_at, double guess,
                        const Context& context = {});

/// The least amount that, added to every row's noise bound, lets some θ fit. With more than a few
/// outliers it is the least that a local search finds, at which a θ does fit.
double least_added_bound(const Problem& problem, const Context& context = {});

/// From samples that conflict, a group from which none can be spared, in order. After a few
/// thousand trials it returns the smallest group so far.
std::vector<std::size_t> shrink_conflict(
    std::vector<std::size_t> samples,
    const std::function<bool(const std::vector<std::size_t>&)>& conflicts);

/// Explains a problem whose feasible set is empty. The scale applies to the noise bound and the
/// regressors' bounds alike. With more than a few outliers it lists no samples, and the scale is
/// the least that a local search finds.
Conflict find_conflict(const Problem& problem, const Context& context = {});

}  // namespace hullfit::solve
