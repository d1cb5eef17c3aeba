#pragma once

#include <hullfit/sdk/geometry.hpp>
#include <optional>

#include "record.hpp"
#include "tilt.hpp"

namespace hullfit::search::output_error {

/// Multipliers λ for consecutive equations of a run.
struct Combination {
  /// Counted from the run's first sample.
  std::size_t first = 0;
  Vector multipliers;
};

/// A half-space that holds every feasible point of `box` whose polynomial lies in all the `ranges`.
/// That is so for any multipliers, so no rounding in the filter that gave them can make it wrong.
/// Nothing if rounding meets a coordinate that is unbounded both ways.
std::optional<Halfspace> cut_from(const Record& record, const Run& run,
                                  const Combination& combination, const Box& box,
                                  const std::vector<PolynomialRange>& ranges, std::size_t unit_lag);

}  // namespace hullfit::search::output_error
