#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <hullfit/data/internal/seekable_file.hpp>

namespace hullfit::data {

SeekableFile::SeekableFile(Input& input, const Settings& settings) {
  std::error_code error;
  const std::filesystem::path folder = std::filesystem::temp_directory_path(error);
  path_ = (error ? "/tmp" : folder) / "hullfit-XXXXXX";
  const int descriptor = ::mkstemp(path_.data());
  if (descriptor < 0) settings.fail("cannot make a temporary copy: " + system_cause());
  try {
    for (std::string_view bytes = input.peek(1); !bytes.empty(); bytes = input.peek(1)) {
      if (!write_all(descriptor, bytes)) {
        settings.fail("cannot write a temporary copy: " + system_cause());
      }
      input.drop(bytes.size());
    }
  } catch (...) {
    ::close(descriptor);
    ::unlink(path_.c_str());
    throw;
  }
  ::close(descriptor);
}

SeekableFile::~SeekableFile() { ::unlink(path_.c_str()); }

bool write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) return false;
    if (count > 0) bytes.remove_prefix(static_cast<std::size_t>(count));
  }
  return true;
}

}  // namespace hullfit::data
