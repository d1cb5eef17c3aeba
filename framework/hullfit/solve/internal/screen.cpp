#include "screen.hpp"

#include <algorithm>

#include "scan.hpp"

namespace hullfit::solve {

std::vector<std::size_t> Screen::reaching(const Strips& strips, const Context& context) const {
  return reaching_rows(strips, {probe.data(), pad.data(), output_pad, axes.data()}, context);
}

double Screen::share_reaching(const Strips& strips, const Context& context) const {
  const Strips trial = strips.select(spread_sample(strips.size(), 1024));
  return static_cast<double>(reaching(trial, context).size()) / static_cast<double>(trial.size());
}

// The farther side is nearest for a row whose error at the centre is zero.
std::vector<std::size_t> Screen::reaching_twice(Strips strips, const Context& context) const {
  Screen centred = *this;
  std::fill_n(centred.probe.begin(), pad.size(), 0);
  strips.outputs = Column::constant(0, strips.size());
  return centred.reaching(strips, context);
}

}  // namespace hullfit::solve
