#include "ticks.hpp"

#include <hullfit/report/numbers.hpp>

namespace hullfit::report {

Ticks linear_ticks(Interval range, double count) {
  const double rough = range.width() / count;
  const double power = std::pow(10.0, std::floor(std::log10(rough)));
  const double step = power * (rough > 7 * power      ? 10
                               : rough > 3.2 * power  ? 5
                               : rough > 1.45 * power ? 2
                                                      : 1);
  Ticks ticks;
  double origin = 0;
  if (range.magnitude() > 2e4 * step) {
    origin = std::round(range.midpoint() / (100 * power)) * 100 * power;
    ticks.offset = (origin > 0 ? " − " : " + ") + nearest(std::abs(origin), 15);
  }
  const double first = std::ceil((range.lower - origin) / step);
  for (int i = 0; i < 20 && origin + (first + i) * step <= range.upper; ++i) {
    ticks.marks.push_back({origin + (first + i) * step, nearest((first + i) * step, 8)});
  }
  return ticks;
}

Ticks logarithmic_ticks(Interval range) {
  Ticks ticks;
  for (int exponent = static_cast<int>(std::floor(range.lower)); exponent <= range.upper;
       ++exponent) {
    for (const double factor : {1.0, 2.0, 5.0}) {
      const double position = exponent + std::log10(factor);
      if (!range.contains(position) || (factor > 1 && range.width() > 2.2)) continue;
      ticks.marks.push_back({position, exponent > 4 && factor == 1
                                           ? "1e" + std::to_string(exponent)
                                           : nearest(std::pow(10.0, position))});
    }
  }
  return ticks;
}

}  // namespace hullfit::report
