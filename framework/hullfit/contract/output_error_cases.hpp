#pragma once

#include <hullfit/contract/cases.hpp>

namespace hullfit::contract {

/// For an estimator that honours an output-error model: stable and unstable plants.
std::vector<Case> output_error_cases();

/// The keys `data`, `model` and `noise` for one of them.
Value output_error_pipeline(const Problem& problem);

}  // namespace hullfit::contract
