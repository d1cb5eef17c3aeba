#pragma once

// How far the true noise bound may lie above the least one that fits.
//
// The truth is in the set if the largest error is within the bound. For independent errors of a
// known shape, that error over the minimax residual depends neither on their size nor on the
// parameters, so its distribution can be simulated on a problem's own regressors. The seed is
// fixed, and the answer is the same for any thread count. Of a problem, only the regressors and the
// count of outliers are read.

#include <hullfit/sdk/context.hpp>
#include <hullfit/sdk/problem.hpp>

namespace hullfit::analysis {

enum class ErrorShape { gaussian, uniform };

/// The factor on the least bound that puts the truth in the set with at least this probability.
/// The time grows as 1/(1 − confidence).
double margin_for(const Problem& problem, ErrorShape shape, double confidence,
                  const Context& context);

/// Roughly how often a margin does so. Nothing if that cannot be told in a blink.
std::optional<double> coverage_of(const Problem& problem, ErrorShape shape, double margin,
                                  const Context& context);

}  // namespace hullfit::analysis
