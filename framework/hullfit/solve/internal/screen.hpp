#pragma once

#include <hullfit/solve/strips.hpp>
#include <optional>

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
  bool round = false;

  std::vector<std::size_t> reaching(const Strips& strips, const Context& context) const;
  /// An estimate of how many rows reach it, as a share of all.
  double share_reaching(const Strips& strips, const Context& context) const;
  /// An ellipsoid that about `share` of the sample's rows reach, if there is one. It proves
  /// nothing, but points to the rows most likely to matter.
  std::optional<Screen> narrowed(const Strips& sample, double share, const Context& context) const;
};

}  // namespace hullfit::solve
