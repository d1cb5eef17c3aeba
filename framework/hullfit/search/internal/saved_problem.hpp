#pragma once

#include <hullfit/sdk/problem.hpp>
#include <hullfit/sdk/value.hpp>

namespace hullfit::search {

/// All that a problem with a noise bound states, but its priors and names.
Value save_problem(const Problem& problem);
/// Throws `InputError` or `std::invalid_argument` if it is malformed.
Problem load_problem(const Value& saved, std::size_t parameter_count);

}  // namespace hullfit::search
