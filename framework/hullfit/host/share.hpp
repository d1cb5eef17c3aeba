#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace hullfit::host {

/// A percentage below 100, kept in decimals so that a count of it is exact.
class Share {
 public:
  /// From text such as "1%" or "0.25 %". Nothing for other text, or from 100% on.
  static std::optional<Share> parse(std::string_view text);

  /// Rounded down.
  std::size_t of(std::size_t count) const;
  double fraction() const;

 private:
  /// Of the fraction, after "0."
  std::string digits_;
};

}  // namespace hullfit::host
