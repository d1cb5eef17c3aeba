#include <hullfit/analysis/membership.hpp>
#include <hullfit/search/round_directions.hpp>
#include <hullfit/solve/arithmetic.hpp>

#include "internal/separator.hpp"

namespace hullfit::analysis {
namespace {

/// A support that is not certified may fall short by this share of the sizes of its terms.
constexpr double support_rounding = 1e-13;

}  // namespace

HullMembership::HullMembership(const Set& set) : set_(set) {
  if (is_empty(set.bounds()) || !is_bounded(set.bounds())) return;
  const std::size_t n = set.dimension();
  directions_ = search::round_directions(
      set.bounds(), [&](const Vector& direction) { return set.range(direction).width(); });
  std::optional<Matrix> axes = solve::Frame{Vector(n), directions_, n}.inverse_rows();
  if (!axes) return;
  frame_ = {Vector(n), std::move(*axes), n};
  for (std::size_t k = 0; k < n; ++k)
    solve::add_scaled(frame_.origin, set.range(directions_[k]).midpoint(), frame_.axes[k]);
  primed_ = std::make_unique<Separator>(set, frame_);
  for (std::size_t k = 0; k < 2 * n; ++k)
    primed_->separate(solve::unit_vector(n, k / 2, k % 2 == 0 ? 1 : -1));
}

HullMembership::~HullMembership() = default;

bool HullMembership::may_contain(VectorView point) const {
  const Box& bounds = set_.bounds();
  Vector sizes;
  for (std::size_t j = 0; j < bounds.size(); ++j) {
    sizes.push_back(bounds[j].is_bounded() ? bounds[j].magnitude() : std::abs(point[j]));
    const double slack = support_rounding * sizes[j];
    if (point[j] < bounds[j].lower - slack || point[j] > bounds[j].upper + slack) return false;
  }
  if (!primed_) return true;
  Vector offset(point.begin(), point.end());
  solve::add_scaled(offset, -1, frame_.origin);
  Vector coordinates;
  for (const Vector& direction : directions_) coordinates.push_back(solve::dot(direction, offset));
  const std::optional<Halfspace> side = Separator(*primed_).separate(coordinates);
  return !side || solve::wide_dot(side->normal, point).value <=
                      side->offset + support_rounding * solve::wide_dot(side->normal, sizes).size;
}

}  // namespace hullfit::analysis
