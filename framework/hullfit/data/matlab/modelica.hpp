#pragma once

#include <hullfit/data/internal/settings.hpp>
#include <hullfit/data/internal/table_data.hpp>
#include <hullfit/data/matlab/variable.hpp>
#include <optional>

namespace hullfit::data {

/// The table of a result of Dymola, OpenModelica or the like, which is a MAT file with the names in
/// one matrix and the numbers in others. Nothing if it is no such result, or if `variable` asks for
/// one of those matrices as it stands.
std::optional<TableData> modelica_table(const Variables& variables, const Settings& settings);

}  // namespace hullfit::data
