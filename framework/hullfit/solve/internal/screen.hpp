#pragma once

#include <hullfit/solve/strips.hpp>

namespace hullfit::solve {

/// A parallelotope around a region, padded for rounding. A row that does not reach it cannot cut
/// the region.
struct Screen {
  /// Its centre, then the least size of each uncertain parameter.
  Vector probe;
  Vector pad;
  double output_pad = 0;
  /// As in `Reach`.
  Vector axes;

  std::vector<std::size_t> reaching(const Strips& strips, const Context& context) const;
  /// An estimate of how many rows reach it, as a share of all.
  double share_reaching(const Strips& strips, const Context& context) const;
  /// The rows that may reach it with the side that is farther from its centre, too.
  std::vector<std::size_t> reaching_twice(Strips strips, const Context& context) const;
};

}  // namespace hullfit::solve
