#pragma once

// Which few samples stand for the many, so that a record can be fitted a part at a time. Problems
// have a noise bound, exact regressors and no outliers. Samples are listed in order.

#include <hullfit/solve/fitted_polytope.hpp>

namespace hullfit::solve {

/// A θ that is thought to explain every sample, with the noise bounds multiplied by `scale`.
struct Witness {
  Vector point;
  double scale = 1;
};

/// `fit_polytope`, but with the minimax fit of an empty one too, which explains its conflict.
FittedPolytope fit_even_if_empty(const Problem& problem, const Context& context);

/// The points that attain the polytope's bounds, and the minimax fit.
std::vector<Witness> witnesses_of(const FittedPolytope& fitted);

/// For each witness that a later sample refutes, those that come nearest to doing so. A witness is
/// known to fit the first `trusted` samples, so what it misses those by is put down to rounding.
std::vector<std::size_t> objecting_samples(const Problem& problem, std::size_t trusted,
                                           const std::vector<Witness>& witnesses,
                                           const Context& context);

struct Selection {
  /// Those that decide the bounds, the minimax fit and the rank, and some that nearly do.
  std::vector<std::size_t> samples;
  /// They imply all the others.
  bool complete = false;
  /// The regressors seem dependent, but are not proved so. Known only if facets were asked for.
  bool is_nearly_dependent = false;
};

/// With `most_facets` above 0 it also takes the samples that shape the polytope, if they can be
/// cut down to so many.
Selection select_samples(Problem problem, std::size_t most_facets, const Context& context);

}  // namespace hullfit::solve
