#pragma once

#include <hullfit/search/search.hpp>

namespace hullfit::search {

/// A part of the feasible set that is proved not to touch the rest. It may itself fall into parts
/// that the search has not told apart.
struct Piece {
  /// Of the parameters. The boxes of two pieces may overlap, though the pieces do not.
  Box bounds;
  /// Proved feasible. Empty if none was found, and then the piece may hold none.
  Vector point;
};

/// The pieces of a search's cells, in the order of their lower ends. It first splits cells that are
/// loose enough to hide a gap, and looks for a point in each piece that has none, so call it before
/// reading the search's results. It adds at most about `budget` of work.
std::vector<Piece> find_pieces(Search& search, std::size_t parameter_count, std::size_t budget);

}  // namespace hullfit::search
