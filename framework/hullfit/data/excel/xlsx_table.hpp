#pragma once

#include <hullfit/data/internal/settings.hpp>
#include <hullfit/data/internal/table_data.hpp>
#include <hullfit/sdk/context.hpp>
#include <string>

namespace hullfit::data {

/// Reads the sheet that the user names, or else the first visible one with a table of numbers.
TableData read_xlsx(const std::string& path, const Settings& settings, const Context& context);

}  // namespace hullfit::data
