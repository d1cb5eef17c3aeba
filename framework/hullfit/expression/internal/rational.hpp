#pragma once

#include <gmpxx.h>

#include <hullfit/expression/exact.hpp>
#include <map>

namespace hullfit::expression {

using Rational = mpq_class;

/// A point if it is a double, or else the two doubles around it.
Interval range_of(const Rational& number);

struct Exact::Terms {
  struct Multiple {
    Rational factor;
    /// Of the unknown itself.
    Interval range;
  };

  Rational rational;
  /// By the unknown's name. No factor is zero.
  std::map<std::string, Multiple> multiples;
  Defined defined = Defined::everywhere;
  /// As in `Ball`.
  bool undecided = false;

  bool is_rational() const { return multiples.empty(); }
};

}  // namespace hullfit::expression
