#pragma once

// The options to try. Each is a map of what differs from the defaults.

#include <hullfit/sdk/estimator.hpp>

namespace hullfit::contract {

/// The defaults, and then combinations of choices and flags.
std::vector<Value> choice_sets(const Declaration& declaration);

/// For an option that takes a number: values above its default, and values below, each list going
/// outward. They may cost ever more work.
Matrix ladders_of(const Option& option);

}  // namespace hullfit::contract
