#pragma once

#include <hullfit/data/text/shape.hpp>
#include <optional>
#include <string_view>

namespace hullfit::data {

/// A line's cells, one for each column, if it can be split so. A header is often commented out, or
/// separated in another way than the rows are.
std::optional<Fields> header_cells(std::string_view line, const Shape& shape);

/// Whether most cells above the numbers are units, and none is a reading.
bool holds_units(const Fields& cells, const Shape& shape);

/// Whether a comment that splits into a cell for each column is a sentence all the same, and does
/// not name what the line `below` holds.
bool is_prose(std::string_view comment, std::string_view below, const Shape& shape);

/// Whether every column of numbers has a cell, except perhaps a leading index.
bool covers_numbers(const Fields& cells, const Shape& shape);

/// Whether cells that are not numbers look like failed readings: ERR,ERR or 1.5x,2.5x.
bool looks_damaged(const Fields& cells, const Shape& shape);

/// A line such as ----- or ===,===.
bool is_rule(std::string_view line);

}  // namespace hullfit::data
