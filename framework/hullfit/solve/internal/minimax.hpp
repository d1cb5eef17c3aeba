#pragma once

#include <hullfit/solve/consistency.hpp>

#include "premises.hpp"

namespace hullfit::solve {

/// As for a problem.
Minimax minimax_fit(const Premises& premises, std::vector<std::size_t> seed_rows);

}  // namespace hullfit::solve
