#include "least_bound.hpp"

#include <hullfit/solve/consistency.hpp>

namespace hullfit::host {

double least_bound(const Problem& problem, const Context& context) {
  context.progress("finding the least bound", 0);
  return solve::least_added_bound(problem, context);
}

}  // namespace hullfit::host
