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

/// How many columns of numbers the first rows of such a sheet show.
std::size_t count_numeric_columns(Input& text, const Settings& settings);

}  // namespace hullfit::data
