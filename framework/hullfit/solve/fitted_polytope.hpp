#pragma once

#include <hullfit/solve/consistency.hpp>
#include <hullfit/solve/region.hpp>

namespace hullfit::solve {

struct FittedPolytope {
  std::shared_ptr<Polytope> polytope;
  /// Has no point if the polytope is empty.
  Minimax minimax;
};

/// `make_polytope` with its hull, and `minimax_fit`. Each spares the other some work.
FittedPolytope fit_polytope(const Problem& problem, const Context& context = {});

}  // namespace hullfit::solve
