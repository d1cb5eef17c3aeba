#include "support_hull.hpp"

#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/frame.hpp>
#include <utility>

#include <hullfit/search/round_directions.hpp>

namespace hullfit::search {
namespace {

// These are shares of the set's radius. No bound depends on them for its truth.

/// The step of the difference quotients. A direction is first tilted by far more, since the slopes
/// of two corners of one face do not mix into a point of the set.
constexpr double difference_step = 3e-6;
constexpr double tilt = 3e-4;
/// A point is moved inward by this, to make up for the quotients' errors.
constexpr double inset = 2e-4;
/// The points cannot come nearer to a side than this.
constexpr double resolution = 1e-3;
/// A side will do once it cuts off this share of the most that any could.
constexpr double least_depth_share = 0.5;
/// Keeps the LP bounded while the points span too little.
constexpr double wall_distance = 1e3;
constexpr std::size_t most_rounds = 30;

/// A repeatable number from −1 to 1 with no pattern.
double scrambled(std::size_t index) { return std::sin(1e3 * static_cast<double>(index + 1)); }

}  // namespace

SupportHull::SupportHull(const Set& set, std::vector<std::size_t> coordinates)
    : set_(set), middle_(set.dimension()), polar_(coordinates.size()) {
  const std::size_t n = set.dimension();
  const auto width = [&](const Vector& normal) {
    return support(normal) + support(solve::scaled(normal, -1));
  };
  const auto lifted = [&](const Vector& direction) {
    Vector normal(n);
    for (std::size_t k = 0; k < coordinates.size(); ++k) normal[coordinates[k]] = direction[k];
    return normal;
  };
  directions_ = round_directions(set.bounds(), width);
  axes_ = solve::Frame{Vector(n), directions_, n}.inverse_rows().value_or(Matrix());
  for (std::size_t k = 0; k < axes_.size(); ++k)
    solve::add_scaled(middle_, set.range(directions_[k]).midpoint(), axes_[k]);

  Box bounds;
  for (const std::size_t j : coordinates) bounds.push_back(set.bounds()[j]);
  shadow_directions_ =
      coordinates.size() == n
          ? directions_
          : round_directions(bounds, [&](const Vector& each) { return width(lifted(each)); });
  Matrix first;
  for (std::size_t k = 0; k < coordinates.size(); ++k) {
    shadow_directions_[k] = lifted(shadow_directions_[k]);
    for (const double sign : {1.0, -1.0}) {
      polar_.add_row(solve::unit_vector(coordinates.size(), k, sign), wall_distance);
      if (Vector point = farthest_point(solve::scaled(directions_[k], sign), 0.5); !point.empty())
        first.push_back(std::move(point));
    }
  }
  // The middle of a lopsided set's ranges may lie outside it, but a mean of its points does not.
  if (!first.empty() && !set.contains(middle_)) {
    middle_.assign(n, 0);
    for (const Vector& point : first)
      solve::add_scaled(middle_, 1 / static_cast<double>(first.size()), point);
  }
  for (const Vector& normal : shadow_directions_) {
    probe(normal);
    probe(solve::scaled(normal, -1));
  }
}

std::vector<SupportHull::Side> SupportHull::take_sides() { return std::exchange(sides_, {}); }

double SupportHull::support(const Vector& normal) {
  ++query_count_;
  return std::isfinite(solve::norm(normal)) ? set_.support(normal) : infinity;
}

Vector SupportHull::shadow_of(VectorView point) const {
  Vector offset(point.begin(), point.begin() + std::ssize(middle_));
  solve::add_scaled(offset, -1, middle_);
  Vector shadow;
  for (const Vector& direction : shadow_directions_)
    shadow.push_back(solve::dot(direction, offset));
  return shadow;
}

Vector SupportHull::farthest_point(const Vector& normal, double distance) {
  if (axes_.empty() || !std::isnormal(distance)) return {};
  Vector direction = solve::scaled(normal, 1 / distance);
  for (std::size_t k = 0; k < directions_.size(); ++k)
    solve::add_scaled(direction, tilt * scrambled(query_count_ + k), directions_[k]);
  const auto reach = [&](const Vector& each) {
    return static_cast<double>(support(each) - solve::wide_dot(each, middle_).value);
  };
  const double own_reach = reach(direction);
  Vector point = middle_;
  for (std::size_t k = 0; k < directions_.size(); ++k) {
    Vector moved = direction;
    solve::add_scaled(moved, difference_step, directions_[k]);
    solve::add_scaled(point, (1 - inset) * (reach(moved) - own_reach) / difference_step, axes_[k]);
  }
  return std::isfinite(solve::norm(point)) && set_.contains(point) ? point : Vector();
}

void SupportHull::add_point(Vector point) {
  polar_.add_row(shadow_of(point), 1);
  points_.push_back(std::move(point));
}

Vector SupportHull::probe(const Vector& normal) {
  const double offset = support(normal);
  if (!std::isfinite(offset)) return {};
  sides_.push_back({{normal, offset}, offset - solve::dot(normal, middle_)});
  Vector point = farthest_point(normal, sides_.back().distance);
  if (!point.empty()) add_point(point);
  return point;
}

// The LP's value is the factor by which the points must be spread to hold the shadow, its
// multipliers mix the shadow from theirs, and its solution is the normal of the facet in the way.
Vector SupportHull::locate(VectorView point, double margin) {
  const Vector shadow = shadow_of(point);
  if (!std::isfinite(solve::norm(shadow))) return {};
  const std::size_t wall_count = 2 * shadow.size();
  for (std::size_t round = 0; round < most_rounds; ++round) {
    const solve::LpSolution solution = polar_.maximize(shadow);
    query_count_ += 1 + solution.pivots * points_.size() / 200;
    if (solution.status != solve::LpStatus::optimal) break;
    if (solution.value <= 1) {
      Vector mixed = middle_;
      for (std::size_t k = 0; k < solution.rows.size(); ++k) {
        if (solution.rows[k] < wall_count) return {};
        solve::add_scaled(mixed, solution.multipliers[k], points_[solution.rows[k] - wall_count]);
        solve::add_scaled(mixed, -solution.multipliers[k], middle_);
      }
      return mixed;
    }
    if (margin == 0 && solution.value <= 1 + resolution) break;
    Vector normal(middle_.size());
    for (std::size_t k = 0; k < shadow.size(); ++k)
      solve::add_scaled(normal, solution.point[k], shadow_directions_[k]);
    const std::size_t known = sides_.size();
    const bool has_point = !probe(normal).empty();
    if (sides_.size() == known) break;
    const double depth = solution.value / sides_.back().distance - (1 - margin);
    if (depth >= least_depth_share * (solution.value - (1 - margin))) break;
    // A side that does not serve would only be one more to look through.
    if (depth <= 0) sides_.pop_back();
    if (!has_point && round > 2) break;
  }
  return {};
}

}  // namespace hullfit::search
