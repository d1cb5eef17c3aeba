#include "separator.hpp"

#include <hullfit/solve/dense.hpp>

#include "least_distance.hpp"

namespace hullfit::analysis {
namespace {

/// Of a unit direction, for the support's slope: far above rounding, and far below any curvature.
constexpr double difference_step = 1e-4;
/// A cut will do once it is this share of the distance to the set's known points deep.
constexpr double least_depth_share = 0.999;
/// Each point costs two support queries for each parameter.
constexpr std::size_t most_points = 400;

}  // namespace

Separator::Separator(const Set& set, const solve::Frame& frame)
    : set_(set), frame_(frame), inverse_(solve::flatten(frame.axes)) {
  if (solve::invert(inverse_, set.dimension()) == 0) inverse_.clear();
}

Halfspace Separator::touching(VectorView direction) const {
  const std::size_t n = direction.size();
  Halfspace side{Vector(n), infinity};
  for (std::size_t j = 0; j < n; ++j)
    side.normal[j] = solve::dot(VectorView(inverse_).subspan(j * n, n), direction);
  if (std::isfinite(solve::norm(side.normal))) side.offset = set_.support(side.normal);
  return side;
}

double Separator::reach(VectorView direction) const {
  return frame_.to_frame(touching(direction)).offset;
}

bool Separator::add_farthest_point(Vector direction) {
  Vector point;
  for (double& entry : direction) {
    const double middle = entry;
    entry = middle + difference_step;
    const double above = reach(direction);
    entry = middle - difference_step;
    point.push_back((above - reach(direction)) / (2 * difference_step));
    entry = middle;
    if (!std::isfinite(point.back())) return false;
  }
  points_.push_back(std::move(point));
  return true;
}

// The shortest d with d·(z − p) ≥ 1 for all points p leads from their hull to z, and 1/‖d‖ is the
// distance.
std::optional<Halfspace> Separator::separate(VectorView coordinates) {
  const std::size_t n = coordinates.size();
  if (inverse_.empty() || (points_.empty() && !add_farthest_point(solve::unit_vector(n, 0))))
    return std::nullopt;
  LeastDistance program(n);
  for (std::size_t used = 0;;) {
    for (; used < points_.size(); ++used) {
      Vector offset = points_[used];
      solve::add_scaled(offset, -1, coordinates);
      program.add({std::move(offset), -1});
    }
    if (!program.solve()) return std::nullopt;
    const double distance = 1 / solve::norm(program.point());
    const Vector direction = solve::scaled(program.point(), distance);
    Halfspace side = touching(direction);
    const double depth = solve::dot(direction, coordinates) - frame_.to_frame(side).offset;
    if (depth >= least_depth_share * distance || points_.size() == most_points ||
        !add_farthest_point(direction)) {
      return depth > 0 && depth < infinity ? std::optional(std::move(side)) : std::nullopt;
    }
  }
}

}  // namespace hullfit::analysis
