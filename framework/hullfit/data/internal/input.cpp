#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <hullfit/data/internal/input.hpp>
#include <system_error>

namespace hullfit::data {
namespace {

constexpr std::size_t piece_size = std::size_t{64} * 1024;

}  // namespace

std::size_t Input::read(char* buffer, std::size_t capacity) {
  if (ahead_start_ < ahead_.size()) return Input::read_directly(buffer, capacity);
  const std::size_t count = has_ended_ ? 0 : read_directly(buffer, capacity);
  if (count == 0) has_ended_ = true;
  return count;
}

std::size_t Input::read_directly(char* buffer, std::size_t capacity) {
  const std::size_t count = peek(1).copy(buffer, capacity);
  drop(count);
  return count;
}

std::string_view Input::peek(std::size_t count) {
  while (ahead_.size() - ahead_start_ < count && !has_ended_) {
    ahead_.erase(0, ahead_start_);
    ahead_start_ = 0;
    has_ended_ = !produce(ahead_);
  }
  return std::string_view(ahead_).substr(ahead_start_);
}

std::optional<std::string> Input::take(std::size_t count) {
  std::string bytes(peek(count).substr(0, count));
  if (bytes.size() < count) return std::nullopt;
  drop(count);
  return bytes;
}

bool Input::skip(std::size_t count) {
  while (count > 0) {
    const std::size_t size = std::min(peek(1).size(), count);
    if (size == 0) return false;
    drop(size);
    count -= size;
  }
  return true;
}

bool MemoryInput::produce(std::string& bytes) {
  const std::string_view piece = rest_.substr(0, piece_size);
  bytes += piece;
  rest_.remove_prefix(piece.size());
  return !rest_.empty();
}

FileInput::FileInput(const std::filesystem::path& path, const Settings& settings,
                     const Context& context)
    : settings_(settings), context_(context), path_(path), owns_descriptor_(true) {
  // Without O_NONBLOCK, opening a named pipe would wait for its writer beyond reach of Ctrl-C.
  descriptor_ = ::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (descriptor_ < 0) settings.fail("cannot open it: " + system_cause());
}

FileInput::FileInput(int descriptor, const Settings& settings, const Context& context)
    : settings_(settings), context_(context), descriptor_(descriptor) {
  if (descriptor < 0) settings.fail("it is not open");
}

FileInput::~FileInput() {
  if (owns_descriptor_) ::close(descriptor_);
}

std::size_t FileInput::expected_size() const {
  struct stat status {};
  const bool is_regular = ::fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode);
  return is_regular ? static_cast<std::size_t>(status.st_size) : 0;
}

bool FileInput::produce(std::string& bytes) {
  const std::size_t size = bytes.size();
  bytes.resize(size + piece_size);
  bytes.resize(size + read_directly(bytes.data() + size, piece_size));
  return bytes.size() > size;
}

std::size_t FileInput::read_directly(char* buffer, std::size_t capacity) {
  // The wait is short because a signal may go to another thread, or come just before it starts.
  constexpr int wait_milliseconds = 100;
  while (true) {
    context_.check_cancelled();
    pollfd request{.fd = descriptor_, .events = POLLIN};
    const int ready = ::poll(&request, 1, wait_milliseconds);
    if (ready == 0) continue;
    const ssize_t count = ready < 0 ? -1 : ::read(descriptor_, buffer, capacity);
    if (count >= 0) return static_cast<std::size_t>(count);
    if (errno != EINTR && errno != EAGAIN) settings_.fail("cannot read it: " + system_cause());
  }
}

std::string system_cause() { return std::generic_category().message(errno); }

}  // namespace hullfit::data
