#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <hullfit/data/descriptor.hpp>
#include <hullfit/sdk/errors.hpp>
#include <system_error>

namespace hullfit::data {
namespace {

bool wait_for(int descriptor, short event) {
  pollfd request{.fd = descriptor, .events = event};
  return poll(&request, 1, -1) >= 0;
}

}  // namespace

Descriptor::~Descriptor() {
  if (is_owned_ && number_ >= 0) close(number_);
}

std::size_t read_some(int descriptor, std::span<char> buffer) {
  while (true) {
    // The wait comes first, since a named pipe reads as ended until its writer arrives.
    const ssize_t count =
        wait_for(descriptor, POLLIN) ? read(descriptor, buffer.data(), buffer.size()) : -1;
    if (count >= 0) return static_cast<std::size_t>(count);
    if (errno == EINTR) throw Cancelled();
    if (errno != EAGAIN) throw std::system_error(errno, std::generic_category());
  }
}

bool write_all(int descriptor, std::string_view content) {
  while (!content.empty()) {
    const ssize_t count = write(descriptor, content.data(), content.size());
    if (count >= 0) {
      content.remove_prefix(static_cast<std::size_t>(count));
    } else if (errno == EAGAIN) {
      wait_for(descriptor, POLLOUT);
    } else if (errno != EINTR) {
      return false;
    }
  }
  return true;
}

}  // namespace hullfit::data
