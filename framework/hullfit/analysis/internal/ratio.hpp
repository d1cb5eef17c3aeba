#pragma once

#include <hullfit/expression/exact.hpp>
#include <map>
#include <optional>

namespace hullfit::analysis {

/// constant + Σ coefficient·parameter, with no rounding.
struct Affine {
  expression::Exact constant;
  /// By parameter. None is known to be zero.
  std::map<std::size_t, expression::Exact> coefficients;
};

Affine operator+(Affine a, const Affine& b);
Affine operator*(const expression::Exact& factor, Affine form);
inline Affine operator-(const Affine& form) { return expression::Exact(-1) * form; }

struct Ratio {
  Affine numerator;
  Affine denominator{expression::Exact(1)};
};

/// An expression of parameters and numbers in that form, if it has one. They are equal wherever the
/// expression is defined.
std::optional<Ratio> as_ratio(const expression::Expression& expression);

}  // namespace hullfit::analysis
