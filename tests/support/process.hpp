#pragma once

#include <filesystem>
#include <string>

namespace hullfit::testing {

struct Finished {
  /// 128 plus the signal, if one ended it.
  int status = 0;
  std::string out;
  std::string err;
};

/// A temporary folder in which to run commands, with the built `hullfit` on the PATH and the source
/// and build trees in $SOURCE and $BUILD.
class Sandbox {
 public:
  Sandbox();
  Sandbox(const Sandbox&) = delete;
  Sandbox& operator=(const Sandbox&) = delete;
  ~Sandbox();

  std::filesystem::path path(const std::string& name) const { return folder_ / name; }
  void write(const std::string& name, const std::string& content) const;
  std::string read(const std::string& name) const;
  /// A bash script.
  Finished run(const std::string& script) const;

 private:
  std::filesystem::path folder_;
};

}  // namespace hullfit::testing
