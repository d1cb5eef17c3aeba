#pragma once

// The key `dynamics` of a result.

#include <hullfit/analysis/dynamics.hpp>
#include <hullfit/host/run.hpp>

namespace hullfit::host {

/// For an outcome that has a set of constant parameters, which must outlive the answer.
analysis::ModelSet models_of(const Outcome& outcome);

/// Fills in `dynamics` of an outcome that has a set, with a note where it needs one.
void add_dynamics(Outcome& outcome, const Dataset& dataset, Extras extras, const Context& context);

/// `gain` is a map by input, or with several outputs a map of those by output.
Value to_value(const analysis::Dynamics& dynamics, std::size_t output_count);
/// The gains' estimates are not saved. Throws `InputError`.
analysis::Dynamics parse_dynamics(const Value& saved, const model::Model& model);

}  // namespace hullfit::host
