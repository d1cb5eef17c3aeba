#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace hullfit::host {

/// The path, or "standard input" for `-`.
std::string name_of_input(const std::filesystem::path& path);

/// A whole file; `-` is standard input. Throws `InputError` if it is unreadable or too large.
std::string read_file(const std::filesystem::path& path, std::size_t most_bytes);

/// Throws `InputError` if an output cannot be written, or is also an input or another output.
void check_outputs(const std::vector<std::filesystem::path>& outputs,
                   const std::vector<std::filesystem::path>& inputs);

/// Replaces a file in one step, or throws `std::runtime_error` and leaves it as it was.
void write_atomically(const std::filesystem::path& path, std::string_view content);

/// Writes everything, or throws `std::system_error`.
void write_all(int descriptor, std::string_view content, const std::string& name);

}  // namespace hullfit::host
