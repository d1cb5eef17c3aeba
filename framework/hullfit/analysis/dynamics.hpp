#pragma once

// Stability and steady-state gain, for all the models of a set.

#include <complex>
#include <functional>
#include <hullfit/analysis/dynamic_findings.hpp>
#include <hullfit/analysis/model_set.hpp>
#include <hullfit/model/model.hpp>
#include <hullfit/sdk/context.hpp>

namespace hullfit::analysis {

struct DynamicsOptions {
  /// Whether the set's polyhedron is quick to get, so that the set can be split.
  bool may_split = true;
  /// A further test for the two models that prove a set `mixed`. May be empty.
  std::function<bool(VectorView)> is_feasible;
};

/// Nothing unless the model has lagged outputs. If it is not linear in them, it is undecided and
/// has no gains.
std::optional<Dynamics> dynamics_of(const model::Model& model, const ModelSet& models,
                                    const DynamicsOptions& options = {},
                                    const Context& context = {});

/// The same verdict alone. A model with no lagged outputs is stable.
Stability stability_of(const model::Model& model, const ModelSet& models,
                       const Context& context = {});

using Poles = std::vector<std::complex<double>>;

/// Of one model, in ordinary arithmetic. None if it is not linear, or its order is too high.
Poles poles_at(const model::Model& model, VectorView point);

/// The poles of up to `count` models that are spread over the set, all in one list.
Poles sample_poles(const model::Model& model, const ModelSet& models, std::size_t count,
                   const Context& context = {});

}  // namespace hullfit::analysis
