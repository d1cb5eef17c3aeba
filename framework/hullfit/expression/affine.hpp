#pragma once

#include <hullfit/expression/expression.hpp>
#include <map>
#include <optional>

namespace hullfit::expression {

/// offset + Σ coefficient·parameter, where no part holds a parameter.
struct AffineForm {
  /// By parameter.
  std::map<std::size_t, Expression> coefficients;
  /// Null if there is none.
  Expression offset;
};

/// Nothing if the expression, as it is written, is not affine in its parameters.
std::optional<AffineForm> affine_form(const Expression& expression);

}  // namespace hullfit::expression
