#pragma once

#include <hullfit/data/internal/input.hpp>
#include <hullfit/data/internal/settings.hpp>
#include <hullfit/data/internal/table_data.hpp>
#include <hullfit/sdk/context.hpp>
#include <string_view>

namespace hullfit::data {

/// Whether it is an .npy file, or a zip file whose first entry is one.
bool starts_like_numpy(std::string_view start);

/// Makes columns of the arrays of an .npy or .npz file. Nothing is ever unpickled.
TableData read_numpy(Input& input, const Settings& settings, const Context& context);

}  // namespace hullfit::data
