#pragma once

#include "image_range.hpp"

namespace hullfit::search {

/// The ranges of one function, for rows that come in great numbers and so lie close together.
///
/// Now and then it proves two planes in the inputs that bound the function over the set and a whole
/// box around a row. A later row in that box needs no search, if the planes are still near the
/// function's values at the points that were extreme before.
class RangeMemory {
 public:
  RangeMemory(const Function& function, const Box& bounds, std::size_t input_count);

  bool is_of(const Function& function, std::size_t input_count) const;

  /// The mapping must be of that function.
  Images::Range range(CellTree& tree, Mapping& mapping, const RangeQuery& query);

 private:
  /// ±f ≤ ±slopes·x + offset
  struct Wall {
    Vector slopes;
    double offset = 0;
    Vector point;
    /// By how much the first row's own bound passed the value at the point.
    double slack = 0;
  };
  struct Patch {
    Box inputs;
    std::array<Wall, 2> walls;
    bool is_settled = false;
  };

  /// Empty unless the patch holds the inputs, and serves them well.
  static Interval recall(const Patch& patch, Mapping& mapping, const RangeQuery& query);
  std::optional<Patch> patch_around(CellTree& tree, Mapping& mapping, const RangeQuery& query,
                                    const Extremes& found);

  Function function_;
  /// f − slopes·x, whose inputs are x and then the slopes.
  Mapping tilted_;
  /// The last one used is the last.
  std::vector<Patch> patches_;
  /// The hull of all inputs so far, and the share of it that the next patch will try to reach.
  Box seen_;
  double reach_;
  /// In searches, what it may spend on patches.
  double credit_ = 0;
};

}  // namespace hullfit::search
