#pragma once

// Reading and writing that wait, even if whoever shares the descriptor made it non-blocking.

#include <span>
#include <string_view>

namespace hullfit::data {

/// Closes a file descriptor that it owns.
class Descriptor {
 public:
  explicit Descriptor(int number, bool is_owned = true) : number_(number), is_owned_(is_owned) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor();

  int get() const { return number_; }

 private:
  int number_;
  bool is_owned_;
};

/// At least one byte, or none at the end. Throws `Cancelled` if a signal interrupts the wait, and
/// `std::system_error`.
std::size_t read_some(int descriptor, std::span<char> buffer);

/// Writes everything, or returns false and leaves the cause in `errno`.
[[nodiscard]] bool write_all(int descriptor, std::string_view content);

}  // namespace hullfit::data
