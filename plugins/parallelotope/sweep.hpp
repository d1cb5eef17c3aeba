#pragma once

#include "band_model.hpp"

namespace hullfit::parallelotope {

/// Adds to an estimate the curves λ(δ) and J(δ) at `steps` values of δ, from 0 to where λ vanishes,
/// and maps of Θ⁺(δ) and Θ⁻(δ) in the first two parameters, the others held at the centre.
void add_sweep(Estimate& estimate, const Problem& problem, const BandModel& model,
               std::size_t steps, const Context& context);

}  // namespace hullfit::parallelotope
