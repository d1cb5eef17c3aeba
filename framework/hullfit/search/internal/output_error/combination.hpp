#pragma once

#include <hullfit/sdk/geometry.hpp>
#include <optional>

#include "error_ranges.hpp"

namespace hullfit::search::output_error {

/// Multipliers λ for consecutive equations of a run.
struct Combination {
  /// Counted from the run's first sample.
  std::size_t first = 0;
  Vector multipliers;
};

/// What is known of the feasible points of a box.
struct Enclosure {
  Box box;
  std::size_t unit_lag = 0;
  /// Their polynomials lie in all of these.
  std::vector<Parallelotope> polynomials;
  ErrorRanges errors;
};

/// A half-space that holds those points. That is so for any multipliers, so no rounding in the
/// filter that gave them can make it wrong. Nothing if rounding meets a coordinate that is
/// unbounded both ways.
std::optional<Halfspace> cut_from(const Record& record, const Run& run,
                                  const Combination& combination, const Enclosure& enclosure);

}  // namespace hullfit::search::output_error
