#pragma once

#include <hullfit/contract/cases.hpp>

namespace hullfit::contract {

/// Feeds a case's samples to the estimator's online fit, with a window, with drift and with
/// neither, and holds each answer against a fit of the same samples. Throws the evidence of a
/// fault.
void check_online_fit(const SetEstimator& estimator, const Options& options, const Case& test);

}  // namespace hullfit::contract
