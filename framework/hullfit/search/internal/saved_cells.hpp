#pragma once

#include <hullfit/sdk/feasible_cells.hpp>
#include <hullfit/sdk/value.hpp>
#include <hullfit/search/condition.hpp>

namespace hullfit::search {

/// Of a long record it keeps `wanted` and the samples that shape the set. `complete` says whether
/// loading gives the same set, or one around it.
Value save_cells(const FeasibleCells& feasible, const SampleList& wanted);
/// Throws `InputError` or `std::invalid_argument` if it is malformed.
FeasibleCells load_cells(const Value& saved, std::size_t parameter_count);

}  // namespace hullfit::search
