#pragma once

#include "energy_ellipsoid.hpp"

namespace hullfit::ellipsoid {

/// The ellipsoid ‖weights·e‖ ≤ ‖weights·ε‖.
struct Recursion {
  Column weights;
  solve::BoundedFit fit;
  Radius radius;
  /// How many rows shrank it.
  std::size_t rows_used = 0;

  bool is_solid() const {
    return fit.frame.rank == fit.frame.origin.size() && radius.value > 0 && radius.value < infinity;
  }
};

/// With the prior's two-sided intervals as its last rows, which no free direction may then cross.
Problem rows_and_prior(const Problem& problem);

Recursion run_recursion(const Problem& problem, std::size_t passes, const Context& context);

}  // namespace hullfit::ellipsoid
