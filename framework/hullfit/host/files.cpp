#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <hullfit/host/files.hpp>
#include <hullfit/sdk/errors.hpp>

namespace hullfit::host {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail_to_read(const fs::path& path, int cause) {
  throw InputError(fmt::format("cannot read {}: {}", name_of_input(path),
                               std::generic_category().message(cause)));
}

}  // namespace

std::string name_of_input(const fs::path& path) {
  return path == "-" ? "standard input" : path.string();
}

data::Descriptor open_input(const fs::path& path) {
  if (path == "-") return data::Descriptor(STDIN_FILENO, false);
  const int number = open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (number < 0) fail_to_read(path, errno);
  return data::Descriptor(number);
}

std::string read_file(const fs::path& path, std::size_t most_bytes) {
  const data::Descriptor file = open_input(path);
  std::string content;
  std::array<char, 65536> buffer{};
  try {
    while (const std::size_t count = data::read_some(file.get(), buffer)) {
      content.append(buffer.data(), count);
      if (content.size() <= most_bytes) continue;
      throw InputError(
          fmt::format("{} is past the limit of {} MiB for this kind of file; is it the right one?",
                      name_of_input(path), most_bytes >> 20));
    }
  } catch (const std::system_error& error) {
    fail_to_read(path, error.code().value());
  }
  return content;
}

}  // namespace hullfit::host
