#pragma once

#include <hullfit/expression/expression.hpp>
#include <map>

namespace hullfit::expression {

/// offset + Σ coefficient·parameter, where no part holds a parameter.
struct AffineForm {
  /// By parameter.
  std::map<std::size_t, Expression> coefficients;
  /// Null if there is none.
  Expression offset;
};

/// Throws `InputError`, naming the term, if the expression is not affine in its parameters.
AffineForm affine_form(const Expression& expression, const Source& source);

}  // namespace hullfit::expression
