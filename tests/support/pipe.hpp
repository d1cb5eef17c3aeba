#pragma once

#include <unistd.h>

#include <array>
#include <catch2/catch.hpp>
#include <string_view>

namespace hullfit::testing {

/// Sending blocks once the system's buffer is full, so it is for short texts.
class Pipe {
 public:
  Pipe() { REQUIRE(::pipe(ends_.data()) == 0); }
  Pipe(const Pipe&) = delete;
  Pipe& operator=(const Pipe&) = delete;
  ~Pipe() {
    finish();
    ::close(ends_[0]);
  }

  int output() const { return ends_[0]; }
  void send(std::string_view text) {
    REQUIRE(::write(ends_[1], text.data(), text.size()) == static_cast<ssize_t>(text.size()));
  }
  void finish() {
    if (ends_[1] >= 0) ::close(ends_[1]);
    ends_[1] = -1;
  }

 private:
  std::array<int, 2> ends_{};
};

}  // namespace hullfit::testing
