#pragma once

#include <hullfit/sdk/geometry.hpp>
#include <string>
#include <vector>

namespace hullfit::report {

struct Tick {
  double position = 0;
  std::string label;
};

struct Ticks {
  std::vector<Tick> marks;
  /// For a narrow range far from zero, what the labels leave out, such as " − 1700000000".
  std::string offset;
};

/// About `count` round values in a finite range.
Ticks linear_ticks(Interval range, double count);
/// For a range of logarithms to base 10.
Ticks logarithmic_ticks(Interval range);

}  // namespace hullfit::report
