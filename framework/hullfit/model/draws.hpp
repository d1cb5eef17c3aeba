#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace hullfit::model {

/// How errors spread within their bounds.
enum class ErrorLaw : std::uint8_t {
  uniform,
  /// With the bound at three standard deviations, and none beyond it.
  gaussian,
  /// Always at one end or the other.
  corners,
};

/// The errors of one seed, in units of their bounds. Each follows from the seed, the name of its
/// source and its row by integer arithmetic, so it is the same whatever else is drawn, anywhere.
class Draws {
 public:
  Draws(ErrorLaw law, std::uint64_t seed, std::string_view source);

  /// Between −1 and 1.
  double at(std::size_t row) const;

 private:
  ErrorLaw law_;
  std::uint64_t key_;
};

}  // namespace hullfit::model
