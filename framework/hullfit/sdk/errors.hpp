#pragma once

#include <hullfit/sdk/export.hpp>
#include <stdexcept>
#include <string>

namespace hullfit {

/// The user's input is at fault. The message names the place, the cause and, if it can, the cure.
class HULLFIT_API InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  /// A NUL, at which `what()` would end, is written as \x00.
  explicit InputError(const std::string& message) : std::runtime_error(without_nuls(message)) {}

 private:
  static std::string without_nuls(const std::string& message) {
    std::string whole;
    for (const char letter : message) whole += letter == '\0' ? "\\x00" : std::string(1, letter);
    return whole;
  }
};

/// The user asked to stop. Thrown by `Context`; let it pass.
class HULLFIT_API Cancelled : public std::runtime_error {
 public:
  Cancelled() : std::runtime_error("interrupted") {}
};

}  // namespace hullfit
