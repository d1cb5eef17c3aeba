#pragma once

// The samples of a problem, for the sets that save them.

#include <hullfit/sdk/problem.hpp>
#include <hullfit/sdk/value.hpp>

namespace hullfit::sets {

Value save_column(const Column& column);
Value save_columns(const std::vector<Column>& columns);
std::vector<Column> load_columns(const Value& saved);

/// Adds a problem's outputs, noise bounds, outliers and rounding to a map, and X if it has one.
Value with_rows(Value saved, const Problem& problem);
/// The problem that those state, with no names. A nonlinear one needs its model.
Problem load_rows(const Value& saved, std::size_t parameter_count,
                  std::optional<NonlinearModel> model = {});

}  // namespace hullfit::sets
