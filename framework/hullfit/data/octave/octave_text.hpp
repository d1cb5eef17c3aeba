#pragma once

// What Octave's `save` writes by default: each variable under comments that give its name and type.

#include <hullfit/data/internal/input.hpp>
#include <hullfit/data/internal/settings.hpp>
#include <hullfit/data/internal/table_data.hpp>
#include <hullfit/sdk/context.hpp>
#include <string_view>

namespace hullfit::data {

/// `start` may be in any encoding whose ASCII letters are left once its NULs are removed, as they
/// must have been.
bool starts_like_octave_text(std::string_view start);

/// Whether that start shows one matrix and no more, with a line for each row, like any other text.
bool shows_plain_rows(std::string_view start);

TableData read_octave_text(Input& input, const Settings& settings, const Context& context);

}  // namespace hullfit::data
