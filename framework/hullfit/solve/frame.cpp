#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/dense.hpp>
#include <hullfit/solve/frame.hpp>

namespace hullfit::solve {
namespace {

// These only choose coordinates. No bound depends on them for its truth.

/// A sum this small beside its terms is taken for rounding: a free axis has hundreds of roundings.
constexpr Wide rounding_share = 1e-13L;
/// A bound below this share of its output is lost in the output's own rounding.
constexpr double least_real_bound_share = 1e-15;
/// With no real bound at all, rows are weighted as if it were this share of the largest output.
constexpr double assumed_bound_share = 1e-6;
/// Reciprocals of smaller sizes, and of smaller bounds, could overflow when multiplied.
constexpr double least_size = 1e-100;
constexpr double least_bound = 1e-200;

bool is_rounding(WideSum sum) { return std::abs(sum.value) <= rounding_share * sum.size; }

/// Weights that give every row the same length once every column has the same size.
Column equalizing_weights(const Strips& strips) {
  Vector lengths(strips.size());
  for (const Column& column : strips.regressors) {
    double size = 0;
    for (std::size_t i = 0; i < lengths.size(); ++i) size = std::max(size, std::abs(column[i]));
    for (std::size_t i = 0; i < lengths.size() && size > 0; ++i) {
      lengths[i] = std::max(lengths[i], std::abs(column[i]) / size);
    }
  }
  for (double& length : lengths) length = length > least_size ? 1 / length : 1;
  return lengths;
}

Frame scaled_frame(const Strips& strips, const Column& weights,
                   const std::vector<Rounding>& rounding, const Context& context) {
  Frame frame = least_squares(strips, weights, rounding, context);
  for (Vector& axis : frame.axes) axis = scaled(axis, std::sqrt(strips.size()));
  return frame;
}

}  // namespace

bool changes_along(VectorView normal, VectorView direction) {
  return !is_rounding(wide_dot(normal, direction));
}

Vector Frame::to_parameters(VectorView coordinates) const {
  Vector parameters(origin.size());
  for (std::size_t j = 0; j < parameters.size(); ++j) {
    Wide sum = origin[j];
    for (std::size_t k = 0; k < axes.size(); ++k) {
      sum += static_cast<Wide>(coordinates[k]) * axes[k][j];
    }
    parameters[j] = static_cast<double>(sum);
  }
  return parameters;
}

Vector Frame::to_frame(VectorView normal) const {
  Vector result(axes.size());
  for (std::size_t k = 0; k < axes.size(); ++k) {
    const WideSum sum = wide_dot(normal, axes[k]);
    if (k < rank || !is_rounding(sum)) result[k] = static_cast<double>(sum.value);
  }
  return result;
}

Halfspace Frame::to_frame(const Halfspace& halfspace) const {
  return {to_frame(halfspace.normal),
          static_cast<double>(halfspace.offset - wide_dot(halfspace.normal, origin).value)};
}

Matrix Frame::free_axes() const {
  return {axes.begin() + static_cast<std::ptrdiff_t>(rank), axes.end()};
}

std::optional<Matrix> Frame::inverse_rows() const {
  const std::size_t n = axes.size();
  Vector inverse = flatten(axes);
  if (invert(inverse, n) == 0) return std::nullopt;
  Matrix rows(rank, Vector(n));
  for (std::size_t k = 0; k < rank; ++k) {
    for (std::size_t j = 0; j < n; ++j) rows[k][j] = inverse[j * n + k];
  }
  return rows;
}

Column reciprocal_bounds(const Strips& strips, double stand_in) {
  const auto is_real = [&](std::size_t row) {
    return strips.bound[row] >
           std::max(least_real_bound_share * std::abs(strips.outputs[row]), least_bound);
  };
  if (strips.bound.is_constant() && strips.bound[0] > least_bound) {
    return Column::constant(1 / strips.bound[0], strips.size());
  }
  Vector real;
  double largest_output = 0;
  for (const std::size_t row : spread_sample(strips.size(), 1000)) {
    if (is_real(row)) real.push_back(strips.bound[row]);
    largest_output = std::max(largest_output, std::abs(strips.outputs[row]));
  }
  std::sort(real.begin(), real.end());
  if (real.empty())
    real.push_back(largest_output > least_size ? assumed_bound_share * largest_output : 1);
  const double floor = stand_in * real[real.size() / 2];
  if (strips.bound.is_constant()) return Column::constant(1 / floor, strips.size());
  Vector weights(strips.size());
  for (std::size_t row = 0; row < weights.size(); ++row) {
    weights[row] = 1 / (is_real(row) ? strips.bound[row] : std::max(strips.bound[row], floor));
  }
  return weights;
}

Frame whitening_frame(const Strips& strips, const std::vector<Rounding>& rounding,
                      const Context& context) {
  const std::size_t n = strips.regressors.size();
  const Strips sample = strips.select(spread_sample(strips.size(), 200 + 20 * n));
  Frame frame = scaled_frame(sample, reciprocal_bounds(sample, 1), rounding, context);
  if (frame.rank < n && sample.size() < strips.size()) {
    frame = scaled_frame(strips, reciprocal_bounds(strips, 1), rounding, context);
  }
  if (frame.rank == n) return frame;
  // A few very heavy rows can hide what the others show.
  Frame even = scaled_frame(strips, equalizing_weights(strips), rounding, context);
  return even.rank > frame.rank ? even : frame;
}

}  // namespace hullfit::solve
