#pragma once

#include <hullfit/data/table.hpp>
#include <string>

namespace hullfit::data {

/// How the file was understood: its form, its columns and the table's notes.
/// Whole lines, already safe for a terminal.
std::string describe_table(const Table& table);

}  // namespace hullfit::data
