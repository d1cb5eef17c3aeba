#pragma once

#include <hullfit/data/internal/input.hpp>
#include <hullfit/data/internal/settings.hpp>
#include <hullfit/data/internal/table_data.hpp>
#include <hullfit/sdk/context.hpp>
#include <string_view>

namespace hullfit::data {

bool starts_like_mat(std::string_view start);

/// Makes columns of a MAT file's vectors and matrices.
TableData read_mat(Input& input, const Settings& settings, const Context& context);

}  // namespace hullfit::data
