#pragma once

// Least squares among the points that meet some demands, by cutting planes.

#include <hullfit/sdk/set.hpp>
#include <hullfit/solve/frame.hpp>

namespace hullfit::analysis {

/// It owns nothing that it points to.
struct Demands {
  Box box;
  std::vector<Halfspace> halfspaces;
  /// A prior set that the half-spaces only enclose, or null.
  const Set* curved_prior = nullptr;
  /// Rows that must all hold, whatever their count of outliers; or null.
  const Problem* rows = nullptr;
  /// A set to lie in, or null. It is cut to by `guide` if given, and otherwise by its support.
  const Set* set = nullptr;
  /// Rows whose feasible points the set holds.
  const Problem* guide = nullptr;
  /// For uncertain regressors, signsⱼ·θⱼ stands for |θⱼ|. That is never more, so the rows still
  /// hold.
  Vector signs;

  /// Those of a box, and of a problem's prior set and linear constraints.
  static Demands within(Box box, const Problem& problem);
};

struct ConstrainedFit {
  /// If it does not meet the demands, the last point tried. It is in the box.
  Vector point;
  bool meets_demands = false;
  /// How far its sum of squares exceeds the least.
  double cost = 0;
  /// Half-spaces that were found to hold `Demands::set`.
  std::vector<Halfspace> cuts;
};

/// `frame` is that of a `solve::LeastSquaresFit`. Where there is room, the point lies a few
/// roundings inside, so that it fits however its errors are worked out.
ConstrainedFit fit_within(const Demands& demands, solve::Frame frame, const Context& context);

/// The nearest point of a box. What is not finite counts as zero.
Vector clamped(Vector point, const Box& box);
/// This share of the way.
Vector between(VectorView from, VectorView to, double share);
Vector signs_of(VectorView point);

}  // namespace hullfit::analysis
