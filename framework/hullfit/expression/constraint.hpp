#pragma once

#include <hullfit/expression/expression.hpp>
#include <hullfit/sdk/models.hpp>
#include <optional>

namespace hullfit::expression {

/// g ≤ 0 or g = 0, for an expression g of parameters and numbers. A linear g with decimals in it is
/// scaled to whole numbers where doubles hold those, so that it is met exactly. Nothing if a
/// coefficient has no finite value.
std::optional<Constraint> constraint_of(const Expression& g, bool is_equality,
                                        std::size_t parameter_count);

/// coefficients·θ + offset ≤ 0, or = 0.
Constraint linear_constraint(Box coefficients, Interval offset, bool is_equality);

/// The limits that a linear constraint on a single parameter sets.
struct Limits {
  std::size_t parameter = 0;
  Interval outer;
  /// An end that was typed as a decimal is the nearest double, which prints as that.
  Interval nearest;
};

std::optional<Limits> limits_of(const Constraint& constraint);

}  // namespace hullfit::expression
