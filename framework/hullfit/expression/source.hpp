#pragma once

#include <string>

namespace hullfit::expression {

/// A name or an expression, and where it was written.
struct Source {
  std::string text;
  std::string place;

  /// Throws `InputError` with the place and the cause.
  [[noreturn]] void fail(const std::string& cause) const;
};

}  // namespace hullfit::expression
