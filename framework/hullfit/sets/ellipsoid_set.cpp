#include <hullfit/expression/interval.hpp>
#include <hullfit/sets/ellipsoid_set.hpp>
#include <hullfit/sets/saved.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/dense.hpp>
#include <hullfit/solve/free_directions.hpp>
#include <numbers>
#include <stdexcept>

namespace hullfit::sets {

using solve::Wide;

namespace {

/// Membership may err towards true. This covers the rounding of the inverted axes.
constexpr Wide membership_slack = 1e-12L;

}  // namespace

EllipsoidSet::EllipsoidSet(solve::Frame frame, double radius, double rounding_radius)
    : Set("ellipsoid", frame.origin.size()),
      frame_(std::move(frame)),
      radius_(radius),
      rounding_radius_(rounding_radius) {
  const std::size_t n = dimension();
  require_rows({frame_.origin}, n, "the centre");
  require_rows(frame_.axes, n, "each axis");
  if (frame_.axes.size() != n || frame_.rank > n || !(radius >= 0 && radius < infinity)) {
    throw std::invalid_argument(
        "an ellipsoid needs an axis for each parameter and a finite radius");
  }
  free_axes_ = frame_.free_axes();
  std::optional<Matrix> rows = frame_.inverse_rows();
  if (!rows) throw std::invalid_argument("an ellipsoid's axes must be independent");
  coordinates_ = std::move(*rows);
}

std::shared_ptr<const EllipsoidSet> EllipsoidSet::load(const Value& saved) {
  solve::Frame frame{saved.at("center").vector(), saved.at("axes").matrix()};
  frame.rank = frame.axes.size();
  for (Vector& axis : load_free_axes(saved, saved.at("free_axes").matrix()))
    frame.axes.push_back(std::move(axis));
  return std::make_shared<EllipsoidSet>(std::move(frame), saved.at("radius").number(),
                                        saved.at("rounding_radius").number());
}

const void* EllipsoidSet::extension(std::string_view name) const {
  return name == free_directions_extension ? &free_axes_ : nullptr;
}

double EllipsoidSet::do_support(VectorView direction) const {
  for (const Vector& axis : free_axes_) {
    if (!expression::is_orthogonal(direction, axis)) return infinity;
  }
  const Wide error = solve::wide_error(dimension());
  Wide square = 0;
  for (std::size_t k = 0; k < frame_.rank; ++k) {
    const solve::WideSum along = solve::wide_dot(direction, frame_.axes[k]);
    const Wide most = std::abs(along.value) + error * along.size;
    square += most * most;
  }
  const solve::WideSum center = solve::wide_dot(direction, frame_.origin);
  return solve::round_up(center.value + error * center.size +
                         radius_ * std::sqrt(square) * (1 + error));
}

bool EllipsoidSet::do_contains(VectorView point) const {
  Vector offset(point.begin(), point.end());
  solve::add_scaled(offset, -1, frame_.origin);
  Wide square = 0;
  for (const Vector& row : coordinates_) {
    const solve::WideSum coordinate = solve::wide_dot(row, offset);
    const Wide rounding = 16 * solve::double_error(dimension()) *
                          (coordinate.size + solve::wide_dot(row, point).size);
    square += std::pow(std::max(std::abs(coordinate.value) - rounding, 0.0L), 2);
  }
  return std::sqrt(square) <= radius_ * (1 + membership_slack);
}

Value EllipsoidSet::do_save() const {
  Matrix axes = frame_.axes;
  axes.resize(frame_.rank);
  return with_exact_free_axes(Value::Map{{"center", frame_.origin},
                                         {"axes", axes},
                                         {"radius", radius_},
                                         {"free_axes", free_axes_},
                                         {"rounding_radius", rounding_radius_}},
                              free_axes_);
}

Shape EllipsoidSet::do_shape() const {
  return radius_ <= rounding_radius_ ? Shape::point : Shape::solid;
}

// The box, and the parallelotope along the ellipsoid's own axes, which keeps its thin directions.
Polyhedron EllipsoidSet::do_polyhedron() const {
  Polyhedron outer = Set::do_polyhedron();
  for (const Vector& row : coordinates_) {
    for (const double sign : {1.0, -1.0}) {
      Vector normal = solve::aligned_with(solve::scaled(row, sign), free_axes_);
      const double offset = support(normal);
      if (offset < infinity) outer.halfspaces.push_back({std::move(normal), offset});
    }
  }
  return outer;
}

std::optional<double> EllipsoidSet::do_volume() const {
  const auto n = static_cast<Wide>(dimension());
  const Wide unit_ball = std::pow(std::numbers::pi_v<Wide>, n / 2) / std::tgamma(n / 2 + 1);
  return static_cast<double>(unit_ball * std::pow(static_cast<Wide>(radius_), n) *
                             solve::absolute_determinant(frame_.axes));
}

}  // namespace hullfit::sets
