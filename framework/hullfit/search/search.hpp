#pragma once

#include <hullfit/sdk/cover.hpp>
#include <hullfit/search/task.hpp>

namespace hullfit::search {

/// The upper or the lower end of a coordinate's range.
struct End {
  std::size_t coordinate = 0;
  bool upper = true;

  bool operator==(const End&) const = default;
};

/// Both ends of each of the first `count` coordinates.
std::vector<End> both_ends(std::size_t count);

/// Branch and bound. Its cells always cover every feasible point, and its points are proved
/// feasible, so the true range of a coordinate lies between theirs. Each cell is contracted by
/// certified LPs over the conditions' cuts, and a local search finds the points.
///
/// A `budget` is the most `work` that a call adds. The answer depends on nothing else: not on the
/// time, nor on the thread count.
class Search {
 public:
  explicit Search(Task task, const Context& context = {});
  Search(Search&&) noexcept;
  Search& operator=(Search&&) noexcept;
  ~Search();

  /// Looks for a feasible point from this one, which need not be feasible.
  void start_from(VectorView point);

  /// Splits the cells that hold an end back, the farthest first, until the points span all but
  /// `tolerance` of each coordinate's range. Where only one end of a coordinate is listed, it may
  /// lie half of that share beyond the points. A width below `least_width` counts as that. True if
  /// it got there, or proved that nothing is feasible.
  bool tighten(const std::vector<End>& ends, double tolerance, std::size_t budget,
               double least_width = 0);
  /// Until there is a point or no cell. True if it got there.
  bool decide(std::size_t budget);
  /// Splits the loosest cells until none is looser than `looseness`, in units of the noise bound,
  /// or there are `most_cells`. True in the first case.
  bool refine(double looseness, std::size_t most_cells, std::size_t budget);

  /// None if nothing is feasible.
  std::vector<Cell> cells() const;
  /// The hull of the cells.
  Box bounds() const;
  const Matrix& points() const;
  /// A cell with the cuts that shape it. Its box is empty if it holds no feasible point.
  ConvexCell convex_form(const Cell& cell);

  /// Where a local search found the least factor on the bounds at which a point fits.
  struct Deepest {
    double factor = infinity;
    Vector point;
  };
  /// It polishes the best point that it has met, feasible or not.
  Deepest deepest();
  /// The feasible point with the least sum of squared errors over their bounds that a local search
  /// finds from the points; empty if there are none.
  Vector least_squares_point();

  const Task& task() const;
  std::size_t work() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace hullfit::search
