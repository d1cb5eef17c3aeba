// The dimension, vertices and volume of a convex region.
#include <hullfit/solve/dense.hpp>

#include "convex_region.hpp"
#include "vertex_enumeration.hpp"

namespace hullfit::solve {
namespace {

// These bear on the shape, vertices and volume, which are not proved.

/// A point is clear of a row by this share of its terms: far above rounding, far below a real gap.
constexpr double clearance = 1e-11;
/// The same where all the terms are zero.
constexpr double least_clearance = 1e-300;
/// A row whose normal has no more than this share along a flat polytope only serves to flatten it.
constexpr double across_share = 1e-7;

/// In n dimensions m facets can meet in about m^(n/2) vertices.
std::size_t most_facets(std::size_t n) { return n <= 3 ? 20'000 : n <= 5 ? 1'000 : 250; }

Vector mean_of(const Matrix& points) {
  Vector mean(points.front().size());
  for (const Vector& point : points)
    add_scaled(mean, 1.0 / static_cast<double>(points.size()), point);
  return mean;
}

}  // namespace

// Each step measures the width across all directions met so far: it is either only rounding, or
// gives a new corner.
const Matrix& ConvexRegion::simplex() {
  if (!simplex_.empty()) return simplex_;
  const std::size_t n = limits_.size();
  Matrix corners;
  Matrix explored;
  while (explored.size() < n) {
    const Vector across = orthogonal_direction(explored, n);
    std::vector<LpSolution> ends;
    if (!optimize({across, scaled(across, -1)}, ends)) break;
    if (corners.empty()) corners.push_back(ends[1].point);
    const double width = ends[0].value + ends[1].value;
    if (width <= 4 * (system_.rounding_effect(ends[0]) + system_.rounding_effect(ends[1]))) {
      explored.push_back(across);
      continue;
    }
    const bool first_is_farther = ends[0].value - dot(across, corners.front()) >= width / 2;
    corners.push_back(ends[first_is_farther ? 0 : 1].point);
    Vector edge = corners.back();
    add_scaled(edge, -1, corners.front());
    const double length = orthogonalize(edge, explored);
    explored.push_back(scaled(edge, 1 / length));
  }
  if (corners.empty()) corners.emplace_back(n);
  return simplex_ = std::move(corners);
}

std::size_t ConvexRegion::affine_dimension() {
  // Usually the mean of the extreme points is clear of every constraint, which settles it.
  if (simplex_.empty() && !hull().points.empty()) {
    const Vector middle = mean_of(hull().points);
    const auto is_clear = [&](const Constraint& each) {
      const WideSum sum = wide_dot(each.normal, middle);
      return sum.value + clearance * sum.size + 8 * wide_dot(each.spread, middle).size +
                 8 * each.widening <
             each.offset - least_clearance;
    };
    if (std::all_of(system_.constraints().begin(), system_.constraints().end(), is_clear) &&
        broken_pending_rows(middle, -clearance).empty()) {
      return limits_.size();
    }
  }
  return simplex().size() - 1;
}

// Qhull works in the simplex's own coordinates, where the polytope is solid and well rounded.
const std::optional<Geometry>& ConvexRegion::geometry() {
  const std::size_t n = limits_.size();
  if (geometry_tried_ || n > most_geometry_parameters || is_empty() || !is_bounded(enclosure_)) {
    return geometry_;
  }
  geometry_tried_ = true;
  const Vector center = mean_of(simplex());
  Matrix edges(simplex().begin() + 1, simplex().end());
  if (edges.empty()) {
    Vector point;
    for (const Interval side : enclosure_) point.push_back(side.midpoint());
    return geometry_ = Geometry{{point}, 0};
  }
  if (!facets().complete || facets().halfspaces.size() > most_facets(n)) return geometry_;

  double longest = 0;
  for (Vector& edge : edges) {
    add_scaled(edge, -1, simplex().front());
    longest = std::max(longest, norm(edge));
  }
  const Vector middle = frame().to_parameters(center);
  double offset_rounding = 0;
  std::vector<Halfspace> halfspaces;
  for (std::size_t i = 0; i < system_.program().row_count(); ++i) {
    const Halfspace row = system_.program().row(i);
    Halfspace local{{}, row.offset - dot(row.normal, center)};
    for (const Vector& edge : edges) local.normal.push_back(dot(row.normal, edge));
    const bool only_flattens =
        edges.size() < n && norm(local.normal) <= across_share * longest * norm(row.normal);
    if (only_flattens) continue;
    const Constraint& each = system_.constraints()[i];
    const Wide rounding = each.widening + wide_dot(each.spread, middle).size +
                          4 * unit_roundoff * wide_dot(each.normal, middle).size;
    offset_rounding = std::max(offset_rounding, static_cast<double>(rounding / local.offset));
    halfspaces.push_back(std::move(local));
  }
  geometry_ = enumerate_vertices(halfspaces, offset_rounding, premises_->context);
  if (!geometry_) return geometry_;
  for (Vector& vertex : geometry_->vertices) {
    Vector point = center;
    for (std::size_t k = 0; k < edges.size(); ++k) add_scaled(point, vertex[k], edges[k]);
    vertex = frame().to_parameters(point);
  }
  std::sort(geometry_->vertices.begin(), geometry_->vertices.end());
  geometry_->volume = edges.size() < n
                          ? 0
                          : static_cast<double>(geometry_->volume * absolute_determinant(edges) *
                                                absolute_determinant(frame().axes));
  return geometry_;
}

}  // namespace hullfit::solve
