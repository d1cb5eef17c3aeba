#pragma once

// Input files. The path `-` is standard input.

#include <filesystem>
#include <hullfit/data/descriptor.hpp>
#include <string>

namespace hullfit::host {

/// The path, or "standard input".
std::string name_of_input(const std::filesystem::path& path);

/// Does not wait for a named pipe's writer, so poll before reading. Throws `InputError`.
data::Descriptor open_input(const std::filesystem::path& path);

/// A whole file. Throws `InputError` if it is unreadable or too large.
std::string read_file(const std::filesystem::path& path, std::size_t most_bytes);

}  // namespace hullfit::host
