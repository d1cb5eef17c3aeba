#pragma once

#include "inverse_filter.hpp"
#include "record.hpp"
#include "tilt.hpp"

namespace hullfit::search::output_error {

/// For each reading, its error lies within the radius of the middle.
struct ErrorRanges {
  Vector middles;
  Vector radii;

  /// What the bounds say.
  static ErrorRanges stated(const Record& record);

  /// What holds for the feasible points of a small region, which fix the errors far better than the
  /// bounds do. `region` holds their (c, b), and `polynomials` their c, with c₀ = 1. The filter is
  /// that of its centre, and runs forward only.
  static ErrorRanges within(const Record& record, const Parallelotope& region,
                            const Parallelotope& polynomials, const InverseFilter& filter,
                            double cutoff);
};

/// The first terms of a filter's impulse response g, until the rest is below `cutoff`. The filter
/// runs forward only.
Vector weights_of(const InverseFilter& filter, double cutoff);

/// At least |(c∗g)ₚ| for each of the polynomials.
double noise_gain(const Parallelotope& polynomials, VectorView weights, std::size_t p);

}  // namespace hullfit::search::output_error
