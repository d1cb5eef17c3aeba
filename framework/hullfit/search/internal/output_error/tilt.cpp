#include "tilt.hpp"

#include <hullfit/expression/interval.hpp>
#include <hullfit/solve/arithmetic.hpp>

#include "record.hpp"

namespace hullfit::search::output_error {
namespace {

using expression::add;
using expression::multiply;
using expression::point;
using expression::subtract;

/// A coordinate that the others give to within this share of its spread is too thin to tilt by.
constexpr double least_own_share = 1e-12;

}  // namespace

Tilt Tilt::for_spread(const Matrix& vectors, std::size_t order) {
  Tilt tilt{solve::identity(order), solve::identity(order)};
  // Gram and Schmidt, on each coordinate's entries in all the vectors.
  Matrix own(order);
  for (std::size_t i = 0; i < order; ++i) {
    for (const Vector& vector : vectors) own[i].push_back(vector[i]);
    const double whole = solve::norm(own[i]);
    for (std::size_t j = 0; j < i; ++j) {
      const double share = solve::dot(own[i], own[j]) / solve::dot(own[j], own[j]);
      solve::add_scaled(own[i], -share, own[j]);
      solve::add_scaled(tilt.rows[i], -share, tilt.rows[j]);
      tilt.axes[j][i] = share;
    }
    if (!(solve::norm(own[i]) > least_own_share * whole))
      return {solve::identity(order), solve::identity(order)};
  }
  return tilt;
}

Box Tilt::image(const Box& box) const {
  const std::size_t count = std::min(box.size(), rows.size());
  const Box first(box.begin(), box.begin() + static_cast<std::ptrdiff_t>(count));
  Box image;
  for (const Vector& row : std::span(rows).first(count)) {
    image.push_back(
        {-solve::box_support(first, solve::scaled(row, -1)), solve::box_support(first, row)});
  }
  return image;
}

// With T for the axes, and any centre θ°: θ − θ° = T·(W·θ − W·θ°) + (I − T·W)·(θ − θ°).
Parallelotope Parallelotope::of(const Box& box, const Box& tilted, const Tilt& tilt,
                                std::size_t unit_lag) {
  const std::size_t order = tilted.size();
  const auto axis_of = [&](std::size_t i) { return VectorView(tilt.axes[i]).first(order); };
  Vector center(order);
  for (std::size_t i = 0; i < order; ++i)
    solve::add_scaled(center, tilted[i].midpoint(), axis_of(i));
  Box exact_center(order);
  std::ranges::transform(center, exact_center.begin(), point);
  const Box tilted_center = tilt.image(exact_center);

  Parallelotope range{polynomial_of(center, unit_lag), {}, Vector(order + 1)};
  for (std::size_t i = 0; i < order; ++i) {
    const double radius = subtract(tilted[i], tilted_center[i]).magnitude();
    range.axes.push_back(polynomial_of(solve::scaled(axis_of(i), radius), unit_lag, 0));
    Interval rest{0, 0};
    for (std::size_t j = 0; j < order; ++j) {
      Interval entry = point(i == j ? 1 : 0);
      for (std::size_t m = j; m <= i; ++m)
        entry = subtract(entry, multiply(point(tilt.axes[m][i]), point(tilt.rows[m][j])));
      rest = add(rest, multiply(entry, subtract(box[j], exact_center[j])));
    }
    range.slack[lag_of(i, unit_lag)] = rest.magnitude();
  }
  // The slack also takes up the rounding of the axes, and of the sums in `dot`.
  for (std::size_t lag = 0; lag <= order; ++lag) {
    double size = std::abs(range.center[lag]) + range.slack[lag];
    for (const Vector& axis : range.axes) size += std::abs(axis[lag]);
    range.slack[lag] = next_up(range.slack[lag] + solve::double_error(4 * (order + 2)) * size);
  }
  return range;
}

Interval Parallelotope::dot(const double* weights) const {
  const VectorView view(weights, center.size());
  const double middle = solve::dot(center, view);
  // No sum of products loses more than this by underflow.
  double radius = std::numeric_limits<double>::min();
  for (std::size_t lag = 0; lag < slack.size(); ++lag) radius += slack[lag] * std::abs(view[lag]);
  for (const Vector& axis : axes) radius += std::abs(solve::dot(axis, view));
  return {middle - radius, middle + radius};
}

}  // namespace hullfit::search::output_error
