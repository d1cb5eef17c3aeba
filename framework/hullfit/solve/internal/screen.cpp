#include "screen.hpp"

#include <hullfit/solve/arithmetic.hpp>

#include "scan.hpp"

namespace hullfit::solve {
namespace {

double share_of(const std::vector<std::size_t>& rows, const Strips& strips) {
  return static_cast<double>(rows.size()) / static_cast<double>(strips.size());
}

}  // namespace

std::vector<std::size_t> Screen::reaching(const Strips& strips, const Context& context) const {
  return reaching_rows(strips, {probe.data(), pad.data(), output_pad, axes.data(), round}, context);
}

double Screen::share_reaching(const Strips& strips, const Context& context) const {
  const Strips trial = strips.select(spread_sample(strips.size(), 1024));
  return share_of(reaching(trial, context), trial);
}

std::optional<Screen> Screen::narrowed(const Strips& sample, double share,
                                       const Context& context) const {
  std::optional<Screen> best;
  Screen trial = *this;
  trial.round = true;
  Interval factors{0, 2};
  for (int step = 0; step < 7; ++step) {
    trial.axes = scaled(axes, factors.midpoint());
    const bool too_many = share_of(trial.reaching(sample, context), sample) > share;
    (too_many ? factors.upper : factors.lower) = factors.midpoint();
    if (!too_many) best = trial;
  }
  return best;
}

}  // namespace hullfit::solve
