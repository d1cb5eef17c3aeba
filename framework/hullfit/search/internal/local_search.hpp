#pragma once

#include "steps.hpp"

namespace hullfit::search {

/// Finds feasible points, and moves them as far towards each end as it can. It keeps only those
/// that are proved.
class LocalSearch {
 public:
  /// The task must outlive it.
  LocalSearch(const Task& task, const Context& context);

  const Matrix& points() const { return points_; }
  /// Of the points; empty sides if there are none.
  const Box& reached() const { return reached_; }
  Trials& trials() { return trials_; }

  /// Looks for a feasible point from a start. Keeps it if it is the first or lies beyond the
  /// others.
  std::optional<Trial> find(const Vector& start);
  /// From a point that `find` gave, until a step gains less than `precision` of the width reached.
  void push(const Trial& start, End end, double precision);

  /// These are as in `Search`.
  Search::Deepest deepest();
  Vector least_squares_point();

  std::size_t work() const { return trials_.work() + steps_.work(); }

 private:
  Trial moved(const Trial& trial, const Vector& step, double share = 1,
              Trials::Rows rows = Trials::Rows::in_use);
  /// Least squares, roughly.
  Trial fit(Trial trial, bool stops_when_feasible);
  /// Minimax, until the level is below `goal`.
  Trial descend(Trial trial, double radius, double goal, std::size_t most_steps,
                std::optional<std::size_t> fixed = {});
  Trial climb(Trial trial, End end, double precision);
  /// Proves the trial, or mends it for the rows that the attempt brought in and tries again.
  bool settle(Trial& trial);
  /// A proved point on the way from one point to another.
  std::optional<Vector> retreat(const Vector& from, const Vector& refuge);
  bool prove(const Trial& trial) const;
  void keep(const Vector& point);

  const Task& task_;
  Context context_;
  Trials trials_;
  Steps steps_;
  Matrix points_;
  Box reached_;
  Trial best_;
};

}  // namespace hullfit::search
