#pragma once

#include <hullfit/data/internal/settings.hpp>
#include <string_view>

namespace hullfit::data {

enum class FileFormat { text, mat, xlsx };

/// Looks at the first bytes. For a known format that is not read, throws with what to do instead.
FileFormat detect_format(std::string_view start, const Settings& settings);

}  // namespace hullfit::data
