#pragma once

#include <hullfit/solve/region.hpp>

#include "premises.hpp"

namespace hullfit::solve {

std::shared_ptr<PolytopeUnion> make_orthant_union(std::shared_ptr<const Premises> premises,
                                                  std::size_t budget);

std::shared_ptr<PolytopeUnion> make_outlier_union(std::shared_ptr<const Premises> premises,
                                                  std::size_t outliers, std::size_t budget);

}  // namespace hullfit::solve
