#pragma once

#include "contractor.hpp"

namespace hullfit::search {

/// The middle of a side: by ratio where it spans orders of magnitude, as scales and rates often do.
/// For an unbounded side, the point nearest to zero.
double middle_of(Interval side);

struct Split {
  std::size_t coordinate = 0;
  double at = 0;
};

/// Chooses where to cut a cell in two.
class Splitting {
 public:
  Splitting(const Conditions& conditions, Box whole);

  bool is_nonlinear(std::size_t coordinate) const { return is_nonlinear_[coordinate]; }
  /// At zero, if a side is the whole line: nothing can be proved until its sign is known.
  static std::optional<Split> by_sign(const Box& box);
  /// Nothing if every side that it would help to split is too narrow.
  std::optional<Split> by_blame(const Box& box, const Vector& blame) const;
  /// Whether a contraction gained so much that another is better than a split.
  bool is_worth_repeating(const Box& before, const Box& after) const;

 private:
  Box whole_;
  std::vector<bool> is_nonlinear_;
};

}  // namespace hullfit::search
