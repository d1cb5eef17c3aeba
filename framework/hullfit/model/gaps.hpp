#pragma once

#include <hullfit/data/table.hpp>

namespace hullfit::model {

/// For a cell that is no usable number. Throws `InputError` unless it is missing and that is
/// allowed.
void accept_gap(const data::Table& table, std::size_t column, std::size_t row, bool skip_missing);

}  // namespace hullfit::model
