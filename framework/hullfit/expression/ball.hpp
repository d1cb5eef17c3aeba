#pragma once

#include <hullfit/expression/interval.hpp>

namespace hullfit::expression {

/// A double, and a proved bound on its distance from the true number.
struct Ball {
  /// NaN if the expression has no value.
  double value = 0;
  double error = 0;
  /// Rounding left a sign, or the side of a domain's edge, open, so the error may be large.
  bool undecided = false;

  Interval range() const { return around(value, error); }
  static Ball of(Interval range, Defined defined = Defined::everywhere);
};

Ball apply(Operation operation, Ball a);
Ball apply(Operation operation, Ball a, Ball b);

/// Whether an operation jumps somewhere in this range of its argument.
bool may_jump(Operation operation, Interval a);

}  // namespace hullfit::expression
