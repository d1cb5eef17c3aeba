#pragma once

#include <hullfit/data/internal/input.hpp>
#include <hullfit/data/internal/settings.hpp>
#include <hullfit/data/internal/table_data.hpp>
#include <hullfit/sdk/context.hpp>

namespace hullfit::data {

/// Reads the sheet that the user names, or else the first visible one with a table of numbers.
TableData read_xlsx(Input& input, const Settings& settings, const Context& context);

}  // namespace hullfit::data
