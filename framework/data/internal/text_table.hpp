#pragma once

#include <hullfit/data/internal/input.hpp>
#include <hullfit/data/internal/settings.hpp>
#include <hullfit/data/internal/table_data.hpp>
#include <hullfit/sdk/context.hpp>

namespace hullfit::data {

/// Reads delimited text to its end.
TableData read_text(Input& bytes, const Settings& settings, const Context& context);

/// Reads a sheet that has been written as tab-separated UTF-8, one line for each row.
TableData read_grid(Input& text, const Settings& settings, const Context& context);

/// Whether the first rows of such a sheet hold a table with this many columns of numbers.
bool has_numbers(Input& text, const Settings& settings, std::size_t column_count);

}  // namespace hullfit::data
