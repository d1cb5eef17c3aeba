#pragma once

#include <hullfit/expression/exact.hpp>
#include <hullfit/sdk/context.hpp>
#include <vector>

namespace hullfit::expression {

struct ExactMatrix {
  std::size_t row_count = 0;
  std::size_t column_count = 0;
  std::function<Exact(std::size_t row, std::size_t column)> entry;
  /// Optional, and far quicker: the entry times a factor that is the same for the whole row, if
  /// that is exactly a double; otherwise NaN.
  std::function<double(std::size_t row, std::size_t column)> scaled_entry;
};

/// A basis of the rational vectors v in the span of `start` with matrix·v = 0. Each vector of
/// `start` must have an entry where all the others are zero, and those of the basis keep theirs.
/// Each comes within a box, whose zeros are exact, and which is a point if whole numbers that fit a
/// double can give the vector.
///
/// A row is split into its rational part and a part for each unknown, and v must be orthogonal to
/// them all. So every vector found is truly a null vector, though one that rests on an identity
/// between unknowns, such as sin² + cos² = 1, is missed. Past a few seconds' work none is found.
std::vector<Box> null_space(const ExactMatrix& matrix, const Matrix& start,
                            const Context& context = {});

/// The same among the vectors that are zero outside these columns.
std::vector<Box> null_space(const ExactMatrix& matrix, const std::vector<std::size_t>& columns,
                            const Context& context = {});

}  // namespace hullfit::expression
