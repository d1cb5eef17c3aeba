#pragma once

#include "simulation.hpp"

namespace hullfit::testing {

enum class Awkwardness {
  plain,
  badly_scaled,
  nearly_collinear,
  far_from_origin,
  tied,
  repeated_rows,
  barely_empty
};

inline constexpr std::size_t awkwardness_count = 7;

/// A small problem of full rank with a noise bound, of the kind `seed % awkwardness_count`.
Problem awkward_problem(std::uint64_t seed, std::size_t most_parameters = 4);

}  // namespace hullfit::testing
