#pragma once

// Where results are written, so that nothing of the user's is lost.

#include <filesystem>
#include <optional>
#include <string_view>
#include <vector>

namespace hullfit::host {

/// What an output's name leads to.
struct Destination {
  /// Follows links, also to a file that does not exist yet. Throws `InputError` if they never end.
  explicit Destination(std::filesystem::path given);

  std::filesystem::path name;
  std::filesystem::path file;
  /// The process's own descriptor that the name stands for: `-`, /dev/stderr, /dev/fd/3.
  std::optional<int> descriptor;

  /// A descriptor, device or pipe is written to where it stands, and may keep its writer waiting.
  bool is_stream() const;

  /// Replaces a file in one step, or throws `std::system_error` and leaves it as it was.
  void write(std::string_view content) const;
};

/// Throws `InputError` if an output cannot be written, or is also an input or another output.
void check_outputs(const std::vector<Destination>& outputs,
                   const std::vector<std::filesystem::path>& inputs);

}  // namespace hullfit::host
