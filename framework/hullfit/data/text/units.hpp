#pragma once

#include <string_view>

namespace hullfit::data {

/// Whether a cell is a unit of measurement: in brackets, or made of known symbols, as in kg/m^3.
bool is_unit(std::string_view text);

}  // namespace hullfit::data
