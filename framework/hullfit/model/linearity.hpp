#pragma once

#include <hullfit/model/model.hpp>

namespace hullfit::model {

/// If one right side is not affine in the parameters, no equation of the model is split into terms
/// and an offset: each has only its `right`.
inline bool is_nonlinear(const Equation& equation) {
  return equation.terms.empty() && !equation.offset;
}

inline bool is_nonlinear(const Model& model) { return is_nonlinear(model.equations.front()); }

}  // namespace hullfit::model
