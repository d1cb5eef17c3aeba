#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace hullfit::data {

/// What a line below the heading is.
struct LineVerdict {
  enum class Kind : std::uint8_t {
    row,
    /// A row whose cells cannot be told apart.
    garbled,
    /// No row, and no lag may cross it.
    boundary,
    ignored,
  };

  Kind kind = Kind::row;
  /// For a note that starts with the first such line. It is a literal.
  std::string_view remark;
};

/// Rewrites the lines of a log as delimited rows. It keeps no state, so threads may share it.
class Translator {
 public:
  virtual ~Translator() = default;

  /// `line` is neither blank nor a comment. `row` comes empty.
  virtual LineVerdict translate(std::string_view line, std::string& row) const = 0;
};

}  // namespace hullfit::data
