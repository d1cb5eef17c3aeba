#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/search/pieces.hpp>

#include "internal/box_groups.hpp"

namespace hullfit::search {
namespace {

/// A cell whose cuts may be off by more than this share of the noise bound may hide a gap.
constexpr double telling_looseness = 0.25;
constexpr std::size_t most_added_cells = 64;

Vector point_in(const std::vector<Box>& boxes, const Group& group, const Matrix& points) {
  for (Vector point : points) {
    point.resize(boxes.front().size());
    if (std::ranges::any_of(group, [&](std::size_t i) { return holds(boxes[i], point); }))
      return point;
  }
  return {};
}

}  // namespace

std::vector<Piece> find_pieces(Search& search, std::size_t parameter_count, std::size_t budget) {
  const StandardArithmetic standard;
  search.refine(telling_looseness, search.cells().size() + most_added_cells, budget / 2);
  const std::vector<Cell> cells = search.cells();
  const std::vector<Box> boxes = boxes_of(cells, parameter_count);
  const std::vector<Group> groups = touching_groups(boxes);

  std::vector<Piece> pieces;
  std::size_t left = budget / 2;
  for (const Group& group : groups) {
    Piece piece{hull_of(boxes, group), point_in(boxes, group, search.points())};
    // A search that left its only group undecided has tried already.
    if (piece.point.empty() && groups.size() > 1 && left > 0) {
      Task part{{}, search.task().conditions, search.task().outliers};
      for (const std::size_t i : group) part.cells.push_back(cells[i]);
      Search probe(std::move(part));
      const std::size_t before = probe.work();
      probe.decide(left / 2);
      left -= std::min(left, probe.work() - before);
      if (probe.cells().empty()) continue;
      piece.point = point_in(boxes, group, probe.points());
      for (const Vector& point : probe.points()) search.start_from(point);
    }
    pieces.push_back(std::move(piece));
  }
  std::ranges::sort(pieces, [](const Piece& a, const Piece& b) {
    return std::ranges::lexicographical_compare(a.bounds, b.bounds, {}, &Interval::lower,
                                                &Interval::lower);
  });
  return pieces;
}

}  // namespace hullfit::search
