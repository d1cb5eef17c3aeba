#pragma once

#include <hullfit/host/run.hpp>

namespace hullfit::report {

/// No more pieces than this get rows of the table, or plots of their own.
inline constexpr std::size_t most_pieces_shown = 3;

/// A separate part of a set.
struct Piece {
  /// From 1, as the method lists them.
  std::size_t number = 0;
  Box bounds;
  /// Otherwise it may turn out to be empty.
  bool has_point = false;
};

/// Those that a method lists under `details.pieces`, if two or more are known to hold a point;
/// otherwise none.
std::vector<Piece> pieces_of(const host::Outcome& outcome);

/// The first few of those that hold a point.
std::vector<Piece> shown_pieces(const host::Outcome& outcome);

}  // namespace hullfit::report
