#pragma once

#include <hullfit/solve/region.hpp>

#include "premises.hpp"

namespace hullfit::solve {

/// Whether the exact search over q outliers has so few bases that it can be run by the dozen.
inline bool is_small_search(std::size_t outliers, std::size_t parameters) {
  constexpr double most_bases = 500;
  return outliers == 0 || combination_count(outliers + parameters, parameters) <= most_bases;
}

std::shared_ptr<PolytopeUnion> make_orthant_union(std::shared_ptr<const Premises> premises,
                                                  std::size_t budget);

std::shared_ptr<PolytopeUnion> make_outlier_union(std::shared_ptr<const Premises> premises,
                                                  std::size_t outliers, std::size_t budget);

}  // namespace hullfit::solve
