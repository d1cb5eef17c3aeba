#pragma once

#include <hullfit/data/internal/settings.hpp>
#include <hullfit/data/internal/table_data.hpp>
#include <hullfit/sdk/context.hpp>
#include <string>

namespace hullfit::data {

/// Makes columns of a MAT file's vectors and matrices.
TableData read_mat(const std::string& path, const Settings& settings, const Context& context);

}  // namespace hullfit::data
