#include <unistd.h>

#include <cstdlib>
#include <hullfit/data/descriptor.hpp>
#include <hullfit/data/internal/seekable_file.hpp>

namespace hullfit::data {

SeekableFile::SeekableFile(Input& input, const Settings& settings)
    : path_(input.path()), is_copy_(path_.empty()) {
  if (!is_copy_) return;
  std::error_code error;
  const std::filesystem::path folder = std::filesystem::temp_directory_path(error);
  path_ = (error ? "/tmp" : folder) / "hullfit-XXXXXX";
  const Descriptor file(::mkstemp(path_.data()));
  if (file.get() < 0) settings.fail("cannot make a temporary copy: " + system_cause());
  try {
    for (std::string_view bytes = input.peek(1); !bytes.empty(); bytes = input.peek(1)) {
      if (!write_all(file.get(), bytes)) {
        settings.fail("cannot write a temporary copy: " + system_cause());
      }
      input.drop(bytes.size());
    }
  } catch (...) {
    ::unlink(path_.c_str());
    throw;
  }
}

SeekableFile::~SeekableFile() {
  if (is_copy_) ::unlink(path_.c_str());
}

}  // namespace hullfit::data
