#pragma once

#include <hullfit/model/model.hpp>

namespace hullfit::model {

/// If one right side is not affine in the parameters, no equation of the model is split into terms
/// and an offset: each has only its `right`.
inline bool is_nonlinear(const Equation& equation) {
  return equation.terms.empty() && !equation.offset;
}

inline bool is_nonlinear(const Model& model) { return is_nonlinear(model.equations.front()); }

/// The user's text of the first smallest term that is not affine; empty for a linear model.
std::string nonlinear_term(const ModelSpec& spec, const Model& model);

/// The column of which all right sides are a static curve, or null. A nonlinear problem has it as
/// its first input, to be drawn against.
Expression sole_input(const Model& model);

}  // namespace hullfit::model
