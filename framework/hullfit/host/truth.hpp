#pragma once

// Data made at a study's truth. They meet all that the pipeline states, or are refused, so a
// constant set that misses the truth is wrong.

#include <hullfit/host/run.hpp>
#include <hullfit/host/study_spec.hpp>

namespace hullfit::host {

/// In the model's order. These throw `InputError`.
Vector truth_of(const StudySpec& study, const model::Model& model);

/// `model` is the point's, bound to `table`.
Dataset simulate_dataset(const GridPoint& point, const model::Model& model,
                         const data::Table& table, std::size_t seed, const Context& context);

/// An empty truth, as of measured data, passes. It runs plugin code.
void require_in_saved_priors(const Plan& plan, VectorView truth);

/// Whether the truth is in the set itself, and in its intervals. It runs plugin code.
bool holds(const Outcome& outcome, VectorView truth);

}  // namespace hullfit::host
