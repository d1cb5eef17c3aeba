#pragma once

#include <hullfit/sdk/context.hpp>

#include "function_rows.hpp"

namespace hullfit::search {

/// Every row's error over a box as an affine form. One pass over a long record makes it, and after
/// that a dot product for each row clears nearly all of them at any point of the box.
class Screen {
 public:
  /// The box must be bounded, and `rows` must outlive the screen.
  Screen(const FunctionRows& rows, Box box, const Context& context);

  const Box& box() const { return box_; }
  bool covers(const Box& box) const { return intersect(box, box_) == box; }
  /// The samples whose error may reach `level`, in their unit, somewhere in a box that it covers.
  /// With `needs_proof`, also those that are not proved to hold there.
  SampleList suspects(const Box& box, double level, bool needs_proof);

  std::size_t work() const { return work_; }

 private:
  const FunctionRows& rows_;
  Box box_;
  /// For each row: the centre, the radius, the unit, the inner bound and the slopes.
  Vector forms_;
  std::size_t work_ = 0;
};

}  // namespace hullfit::search
