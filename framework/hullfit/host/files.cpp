#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <hullfit/host/files.hpp>
#include <hullfit/sdk/errors.hpp>

namespace hullfit::host {
namespace {

namespace fs = std::filesystem;

class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    if (number_ >= 0) close(number_);
  }
  int get() const { return number_; }

 private:
  int number_;
};

/// Holds signals back, so that Ctrl-C leaves no temporary file.
class SignalPause {
 public:
  SignalPause() {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before_);
  }
  SignalPause(const SignalPause&) = delete;
  SignalPause& operator=(const SignalPause&) = delete;
  ~SignalPause() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

 private:
  sigset_t before_{};
};

[[noreturn]] void fail_to_write(const std::string& name) {
  throw std::system_error(errno, std::generic_category(), "cannot write " + name);
}

fs::path resolved(const fs::path& path) {
  std::error_code error;
  const fs::path found = fs::weakly_canonical(fs::absolute(path, error), error);
  return error ? path : found;
}

bool is_same_file(const fs::path& output, const fs::path& other) {
  std::error_code error;
  if (fs::is_other(output, error)) return false;
  return fs::equivalent(output, other == "-" ? "/dev/stdin" : other, error) ||
         resolved(output) == resolved(other);
}

void check_writable(const fs::path& output) {
  std::error_code error;
  if (output.empty()) throw InputError("an output file's name is empty");
  if (fs::is_directory(output, error))
    throw InputError(fmt::format("cannot write {}: it is a folder; name a file", output.string()));
  const bool exists = fs::exists(output, error);
  if ((exists && access(output.c_str(), W_OK) != 0) ||
      (!fs::is_other(output, error) && access(resolved(output).parent_path().c_str(), W_OK) != 0)) {
    throw InputError(
        fmt::format("cannot write {}: {}", output.string(),
                    errno == ENOENT ? "its folder does not exist" : std::strerror(errno)));
  }
}

}  // namespace

std::string name_of_input(const fs::path& path) {
  return path == "-" ? "standard input" : path.string();
}

std::string read_file(const fs::path& path, std::size_t most_bytes) {
  const Descriptor file(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC));
  std::string content;
  std::array<char, 65536> buffer{};
  while (true) {
    const ssize_t count = file.get() < 0 ? -1 : read(file.get(), buffer.data(), buffer.size());
    if (count == 0) return content;
    if (count < 0 && errno == EINTR) throw Cancelled();
    if (count < 0)
      throw InputError(
          fmt::format("cannot read {}: {}", name_of_input(path), std::strerror(errno)));
    content.append(buffer.data(), static_cast<std::size_t>(count));
    if (content.size() > most_bytes) {
      throw InputError(
          fmt::format("{} is past the limit of {} MiB for this kind of file; is it the right one?",
                      name_of_input(path), most_bytes >> 20));
    }
  }
}

void check_outputs(const std::vector<fs::path>& outputs, const std::vector<fs::path>& inputs) {
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (outputs[i] == "-" ? outputs[j] != "-" : !is_same_file(outputs[i], outputs[j])) continue;
      throw InputError(
          fmt::format("two outputs go to {}; give each its own file", outputs[i].string()));
    }
    if (outputs[i] == "-") continue;
    for (const fs::path& input : inputs) {
      if (!is_same_file(outputs[i], input)) continue;
      throw InputError(fmt::format(
          "the output {} is also an input, and would be overwritten; choose another name",
          outputs[i].string()));
    }
    check_writable(outputs[i]);
  }
}

void write_all(int descriptor, std::string_view content, const std::string& name) {
  while (!content.empty()) {
    const ssize_t count = write(descriptor, content.data(), content.size());
    if (count < 0 && errno != EINTR) fail_to_write(name);
    if (count > 0) content.remove_prefix(static_cast<std::size_t>(count));
  }
}

void write_atomically(const fs::path& path, std::string_view content) {
  struct stat before {};
  const bool exists = stat(path.c_str(), &before) == 0;
  if (exists && !S_ISREG(before.st_mode)) {
    // A device or a pipe cannot be replaced.
    const Descriptor file(open(path.c_str(), O_WRONLY | O_CLOEXEC));
    if (file.get() < 0) fail_to_write(path.string());
    write_all(file.get(), content, path.string());
    return;
  }
  const SignalPause pause;
  const fs::path target = resolved(path);
  std::string temporary = (target.parent_path() / ".hullfit-XXXXXX").string();
  const Descriptor file(mkostemp(temporary.data(), O_CLOEXEC));
  if (file.get() < 0) fail_to_write(path.string());
  try {
    const mode_t mask = umask(0);
    umask(mask);
    fchmod(file.get(), exists ? before.st_mode & 0777 : 0666 & ~mask);
    write_all(file.get(), content, path.string());
    if (fsync(file.get()) != 0 || rename(temporary.c_str(), target.c_str()) != 0)
      fail_to_write(path.string());
  } catch (...) {
    unlink(temporary.c_str());
    throw;
  }
}

}  // namespace hullfit::host
