#pragma once

#include <hullfit/data/internal/input.hpp>
#include <hullfit/data/internal/settings.hpp>
#include <string>

namespace hullfit::data {

/// A temporary copy of a pipe's bytes, for libraries that need a file.
class SeekableFile {
 public:
  SeekableFile(Input& input, const Settings& settings);
  SeekableFile(const SeekableFile&) = delete;
  SeekableFile& operator=(const SeekableFile&) = delete;
  ~SeekableFile();

  const std::string& path() const { return path_; }

 private:
  std::string path_;
};

}  // namespace hullfit::data
