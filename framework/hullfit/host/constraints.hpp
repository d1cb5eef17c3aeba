#pragma once

#include <hullfit/host/pipeline.hpp>

namespace hullfit::host {

/// Gives a problem of `model`, which has its prior, the pipeline's constraints. One on a single
/// parameter also narrows the prior, and `stated_prior`, which is the prior as it prints. Throws
/// `InputError` for any fault.
void apply_constraints(const Pipeline& pipeline, const model::Model& model, Problem& problem,
                       Box& stated_prior);

}  // namespace hullfit::host
