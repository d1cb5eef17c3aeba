#pragma once

#include <cstddef>
#include <hullfit/data/internal/settings.hpp>
#include <string_view>

namespace hullfit::data {

enum class FileFormat { text, octave_text, mat, numpy, xlsx };

/// Enough of a file's start to tell its format.
inline constexpr std::size_t telling_size = 4096;

/// Looks at the first bytes. For a known format that is not read, throws with what to do instead.
FileFormat detect_format(std::string_view start, const Settings& settings);

/// Throws unless the first bytes are those of text that can be read line by line.
void require_lines(std::string_view start, const Settings& settings);

/// For bytes that are not text, in no known format.
[[noreturn]] void fail_as_binary(const Settings& settings);

}  // namespace hullfit::data
