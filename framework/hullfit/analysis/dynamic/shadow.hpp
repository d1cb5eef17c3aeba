#pragma once

#include "transfer.hpp"

namespace hullfit::analysis {

/// The values that a transfer function takes over a cell, between two polygons.
class Shadow {
 public:
  /// The enclosure's radius must be finite. The polygons differ by about `tolerance` of their size.
  Shadow(const TransferEnclosure& enclosure, Probe& probe, double tolerance);

  struct Polar {
    Interval magnitude{0, infinity};
    /// In radians, on any branch. The whole line if the magnitude may be zero.
    Interval phase;
  };
  /// Proved to hold every value.
  Polar bounds() const;

  /// A point of the cell, and its value to first order.
  struct Mark {
    Complex value;
    Spot spot;
  };
  /// The inner polygon's corners, and then its point nearest to zero. None if they are not known.
  std::vector<Mark> marks() const;

 private:
  /// Re(conj(normal)·(G − center)) ≤ offset to first order, reached about at `mark`.
  struct Side {
    Complex normal;
    double offset = 0;
    Mark mark;
  };

  Side side_towards(Complex normal, Probe& probe) const;
  static Complex corner(const Side& first, const Side& second);
  /// The ends of a chord that cuts off the corner after this side, and how much of the cut-off part
  /// is taken to lie outside the set.
  std::tuple<Complex, Complex, double> chord_after(std::size_t index) const;
  /// The length against which the polygons' difference is judged.
  double least_extent() const;

  const TransferEnclosure& enclosure_;
  /// Counterclockwise, and at most a quarter turn apart.
  std::vector<Side> sides_;
  double radius_;
};

}  // namespace hullfit::analysis
