#pragma once

#include <hullfit/data/internal/input.hpp>
#include <hullfit/data/internal/settings.hpp>
#include <string>

namespace hullfit::data {

/// For libraries that need a file: the input's own, or else a temporary copy of all its bytes.
class SeekableFile {
 public:
  SeekableFile(Input& input, const Settings& settings);
  SeekableFile(const SeekableFile&) = delete;
  SeekableFile& operator=(const SeekableFile&) = delete;
  ~SeekableFile();

  const std::string& path() const { return path_; }

 private:
  std::string path_;
  bool is_copy_;
};

}  // namespace hullfit::data
