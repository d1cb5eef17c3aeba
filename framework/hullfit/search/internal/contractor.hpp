#pragma once

#include "cut_program.hpp"

namespace hullfit::search {

SampleList united(const SampleList& a, const SampleList& b);

/// A cell, narrowed without losing a feasible point, and what was learnt of how to split it.
struct Contraction {
  /// The rest means nothing if so.
  bool is_empty = false;
  Cell cell;
  /// A point that the cuts allow, as far towards the end in focus as they do.
  Vector outermost;
  /// One amid those that they allow.
  Vector central;
  /// As `Condition::looseness`, the largest of any.
  double looseness = 0;
  Vector blame;
  /// Samples that conflict or hold the end back, of which any may yet be an outlier.
  SampleList doubtful;
};

/// Narrows each side of a cell by an LP.
///
/// With q outliers to spare, the samples behind a bound are left out and the bound is found again,
/// q + 1 times in all. Those groups are disjoint, so one has no outlier, and the weakest bound
/// holds. A group that conflicts holds an outlier for certain, and costs one of the q.
class Contractor {
 public:
  /// The task must outlive it.
  explicit Contractor(const Task& task) : task_(task) {}

  /// If `halfspaces` is given, it gets cuts that hold on the whole cell and shape it.
  Contraction contract(Cell cell, End focus, std::vector<Halfspace>* halfspaces = nullptr);

  std::size_t work() const { return work_; }

 private:
  const Task& task_;
  std::size_t work_ = 0;
};

}  // namespace hullfit::search
