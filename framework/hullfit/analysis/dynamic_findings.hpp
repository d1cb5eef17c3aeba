#pragma once

// What a result says of a dynamic model's set.

#include <hullfit/sdk/geometry.hpp>
#include <string>
#include <string_view>

namespace hullfit::analysis {

/// A model is stable if all its poles lie strictly inside the unit circle.
enum class Stability : std::uint8_t {
  /// Every model of the set is.
  stable,
  /// None is.
  unstable,
  /// One was found that is, and one that is not.
  mixed,
  undecided,
};

std::string_view name_of(Stability stability);

struct Gain {
  std::string output;
  std::string input;
  /// Of B(1)/A(1), which is where a step settles if the model is stable.
  Interval range;
  double estimate = 0;
};

struct Dynamics {
  Stability stability = Stability::undecided;
  std::vector<Gain> gains;
};

}  // namespace hullfit::analysis
