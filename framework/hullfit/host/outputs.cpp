#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <charconv>
#include <csignal>
#include <hullfit/data/descriptor.hpp>
#include <hullfit/host/outputs.hpp>
#include <hullfit/sdk/errors.hpp>
#include <random>

namespace hullfit::host {
namespace {

namespace fs = std::filesystem;

/// As many as Linux follows.
constexpr int most_links = 40;

/// Holds this thread's signals back, so that Ctrl-C leaves no temporary file.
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

[[noreturn]] void refuse(const fs::path& name, std::string_view cause) {
  throw InputError(fmt::format("cannot write {}: {}", name.string(), cause));
}

[[noreturn]] void fail_to_write(const Destination& output) {
  const int cause = errno;
  throw std::system_error(
      cause, std::generic_category(),
      "cannot write " + (output.name == "-" ? "standard output" : output.name.string()));
}

/// The links in such a folder stand for open files, whatever their text says.
bool lists_descriptors(const fs::path& folder) {
  return folder.filename() == "fd" && folder.string().starts_with("/proc/");
}

std::optional<int> own_descriptor(const fs::path& link) {
  std::error_code error;
  if (link.parent_path() != fs::canonical("/proc/self/fd", error) &&
      link.parent_path() != fs::canonical("/proc/thread-self/fd", error))
    return std::nullopt;
  const std::string digits = link.filename().string();
  int number = -1;
  std::from_chars(digits.data(), digits.data() + digits.size(), number);
  return std::to_string(number) == digits ? number : -1;
}

std::optional<struct stat> status_of(const fs::path& file, std::optional<int> descriptor) {
  struct stat status {};
  const int result = descriptor ? fstat(*descriptor, &status) : stat(file.c_str(), &status);
  return result == 0 ? std::optional(status) : std::nullopt;
}

/// Only a regular file counts: one terminal may well be both read and written.
bool is_same_file(const Destination& output, const fs::path& file, std::optional<int> descriptor) {
  const auto first = status_of(output.file, output.descriptor);
  const auto second = status_of(file, descriptor);
  if (!first || !second) return !output.descriptor && !descriptor && output.file == file;
  return S_ISREG(first->st_mode) && first->st_dev == second->st_dev &&
         first->st_ino == second->st_ino;
}

void check_writable(const Destination& output) {
  if (output.descriptor) {
    const int flags = fcntl(*output.descriptor, F_GETFL);
    if (flags < 0 || (flags & O_ACCMODE) == O_RDONLY)
      refuse(output.name, "that descriptor is not open for writing");
    return;
  }
  std::error_code error;
  if (fs::is_directory(output.file, error)) refuse(output.name, "it is a folder; name a file");
  const bool is_stream = output.is_stream();
  if (((is_stream || fs::exists(output.file, error)) && access(output.file.c_str(), W_OK) != 0) ||
      (!is_stream && access((output.file.parent_path() / "").c_str(), W_OK) != 0)) {
    refuse(output.name,
           errno == ENOENT ? "its folder does not exist" : std::generic_category().message(errno));
  }
}

void replace(const Destination& output, std::string_view content) {
  const auto before = status_of(output.file, std::nullopt);
  std::random_device random;
  const fs::path temporary =
      output.file.parent_path() / fmt::format(".hullfit-{:08x}{:08x}", random(), random());
  const SignalPause pause;
  // The system takes the umask off a new file's mode; a file that exists keeps its own.
  const mode_t mode = before ? before->st_mode & 0777 : 0666;
  const data::Descriptor file(
      open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode));
  if (file.get() < 0) fail_to_write(output);
  if (before) fchmod(file.get(), mode);
  if (data::write_all(file.get(), content) && fsync(file.get()) == 0 &&
      rename(temporary.c_str(), output.file.c_str()) == 0)
    return;
  const int cause = errno;
  unlink(temporary.c_str());
  errno = cause;
  fail_to_write(output);
}

}  // namespace

Destination::Destination(fs::path given) : name(std::move(given)) {
  if (name.empty()) throw InputError("an output file's name is empty");
  if (name == "-") {
    descriptor = STDOUT_FILENO;
    return;
  }
  std::error_code error;
  file = fs::path(".") / name;
  for (int links = 0; links <= most_links; ++links) {
    const fs::path folder = fs::canonical(file.parent_path(), error);
    if (error) return;
    file = folder / file.filename();
    if (lists_descriptors(folder)) {
      descriptor = own_descriptor(file);
      return;
    }
    const fs::path target = fs::read_symlink(file, error);
    if (error) return;
    file = folder / target;
  }
  refuse(name, "its symbolic links go round in a circle");
}

bool Destination::is_stream() const {
  std::error_code error;
  return descriptor || lists_descriptors(file.parent_path()) || fs::is_other(file, error);
}

void Destination::write(std::string_view content) const {
  if (!is_stream()) {
    replace(*this, content);
    return;
  }
  // Appending spares what another process has written through its descriptor.
  const data::Descriptor stream(
      descriptor ? *descriptor : open(file.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC), !descriptor);
  if ((!descriptor && stream.get() < 0) || !data::write_all(stream.get(), content))
    fail_to_write(*this);
}

void check_outputs(const std::vector<Destination>& outputs, const std::vector<fs::path>& inputs) {
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    const Destination& output = outputs[i];
    for (std::size_t j = 0; j < i; ++j) {
      const Destination& other = outputs[j];
      if ((output.descriptor && output.descriptor == other.descriptor) ||
          is_same_file(output, other.file, other.descriptor)) {
        throw InputError(
            fmt::format("two outputs go to {}; give each its own file", output.name.string()));
      }
    }
    for (const fs::path& input : inputs) {
      if (!is_same_file(output, input, input == "-" ? std::optional(STDIN_FILENO) : std::nullopt))
        continue;
      throw InputError(fmt::format(
          "the output {} is also an input, and would be overwritten; choose another name",
          output.name.string()));
    }
    check_writable(output);
  }
}

}  // namespace hullfit::host
