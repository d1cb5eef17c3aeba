#pragma once

#include <hullfit/analysis/dynamics.hpp>

#include "linear_system.hpp"

namespace hullfit::analysis {

/// 1 + Σ coefficient·z^−lag, by lag from 1. Its roots in z are poles.
using Characteristic = std::map<std::size_t, Expression>;

/// The factors of det A, one for each group of outputs that feed each other. Nothing if they are
/// too long to write out.
std::optional<std::vector<Characteristic>> characteristics_of(const LinearSystem& system);

/// None if the order is too high.
Poles poles_of(const Characteristic& characteristic, VectorView point);

}  // namespace hullfit::analysis
