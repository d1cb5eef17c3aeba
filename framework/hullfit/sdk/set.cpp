#include <fmt/core.h>

#include <hullfit/sdk/set.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <stdexcept>

namespace hullfit {

struct Set::State {
  std::string type;
  std::size_t dimension;
  std::optional<Box> bounds;
};

namespace {

void check_vector(VectorView vector, std::size_t size, std::string_view what) {
  if (vector.size() != size) {
    throw std::invalid_argument(
        fmt::format("{} has {} entries, but the set needs {}", what, vector.size(), size));
  }
  if (!std::all_of(vector.begin(), vector.end(), [](double x) { return std::isfinite(x); })) {
    throw std::invalid_argument(fmt::format("{} is not finite", what));
  }
}

std::size_t checked_output_count(const Sample& sample, std::size_t dimension) {
  const std::size_t outputs = sample.regressors.size() / dimension;
  check_vector(sample.regressors, outputs * dimension, "a sample's regressor matrix");
  if (!sample.regressor_bounds.empty()) {
    check_vector(sample.regressor_bounds, outputs * dimension, "a sample's regressor bound");
  }
  return outputs;
}

/// An outer bound on a single point is about this wide: a few hundred roundings, or an underflow.
constexpr double point_relative_width = 1e-13;
constexpr double point_absolute_width = 1e-300;

bool is_point(Interval side) {
  return side.width() <= point_relative_width * side.magnitude() + point_absolute_width;
}

/// Each sign in doubt doubles the number of support queries in `largest_value`.
constexpr std::size_t most_signs_tried = 6;

/// max of side·x·θ + spread·|θ| over the set. As |θ| = max over signs s of s·θ, it is the largest
/// support along side·x + s∘spread. Rounding each entry towards its sign only raises that.
double largest_value(const Set& set, VectorView x, VectorView spread, double side) {
  const Box& bounds = set.bounds();
  Vector direction(x.size());
  const auto take_sign = [&](std::size_t j, bool positive) {
    direction[j] = positive ? next_up(side * x[j] + spread[j]) : next_down(side * x[j] - spread[j]);
  };
  std::vector<std::size_t> in_doubt;
  double extra = 0;
  for (std::size_t j = 0; j < x.size(); ++j) {
    direction[j] = side * x[j];
    if (spread[j] == 0) continue;
    if (bounds[j].lower >= 0 || bounds[j].upper <= 0) {
      take_sign(j, bounds[j].lower >= 0);
    } else if (in_doubt.size() < most_signs_tried) {
      in_doubt.push_back(j);
    } else {
      extra = next_up(extra + next_up(spread[j] * bounds[j].magnitude()));
    }
  }
  double largest = -infinity;
  for (std::size_t signs = 0; signs < std::size_t{1} << in_doubt.size(); ++signs) {
    for (std::size_t bit = 0; bit < in_doubt.size(); ++bit)
      take_sign(in_doubt[bit], (signs >> bit & 1) != 0);
    largest = std::max(largest, set.support(direction));
    if (largest == infinity || extra == infinity) return infinity;
  }
  return next_up(largest + extra);
}

}  // namespace

Set::Set(std::string type, std::size_t dimension)
    : state_(std::make_unique<State>(State{std::move(type), dimension, {}})) {
  if (dimension == 0) throw std::invalid_argument("a set needs at least one parameter");
}

Set::~Set() = default;

const std::string& Set::type() const { return state_->type; }
std::size_t Set::dimension() const { return state_->dimension; }

double Set::support(VectorView direction) const {
  const StandardArithmetic standard;
  check_vector(direction, dimension(), "the direction");
  const double value = do_support(direction);
  if (std::isnan(value)) throw std::runtime_error("the set's support is NaN");
  return value;
}

bool Set::contains(VectorView point) const {
  const StandardArithmetic standard;
  check_vector(point, dimension(), "the point");
  return do_contains(point);
}

Value Set::save() const {
  const StandardArithmetic standard;
  Value::Map saved{{"type", type()}};
  const Value own = do_save();
  if (own.is_null()) return saved;
  for (const auto& entry : own.map()) {
    if (entry.first != "type") saved.push_back(entry);
  }
  return saved;
}

const Box& Set::bounds() const {
  if (!state_->bounds) {
    const StandardArithmetic standard;
    Box box = do_bounds();
    if (box.size() != dimension()) throw std::runtime_error("the set's bounds have the wrong size");
    for (const Interval side : box) {
      if (std::isnan(side.lower) || std::isnan(side.upper)) {
        throw std::runtime_error("the set's bounds hold NaN");
      }
    }
    state_->bounds = std::move(box);
  }
  return *state_->bounds;
}

Shape Set::shape() const {
  const StandardArithmetic standard;
  const Box& box = bounds();
  if (is_empty(box)) return Shape::empty;
  if (!is_bounded(box)) return Shape::unbounded;
  return do_shape();
}

Interval Set::range(VectorView direction, VectorView spread) const {
  const StandardArithmetic standard;
  if (spread.empty()) {
    Vector opposite(direction.begin(), direction.end());
    for (double& entry : opposite) entry = -entry;
    return {-support(opposite), support(direction)};
  }
  check_vector(direction, dimension(), "the direction");
  check_vector(spread, dimension(), "the spread");
  if (is_empty(bounds())) return empty_interval;
  return {-largest_value(*this, direction, spread, -1), largest_value(*this, direction, spread, 1)};
}

std::vector<Polygon> Set::outline(std::size_t first, std::size_t second,
                                  const Window& window) const {
  const StandardArithmetic standard;
  if (first >= dimension() || second >= dimension() || first == second) {
    throw std::invalid_argument("an outline needs two different parameters of the set");
  }
  if (!window.x.is_bounded() || !window.y.is_bounded() || !(window.x.width() > 0) ||
      !(window.y.width() > 0)) {
    throw std::invalid_argument("an outline needs a finite window with some area");
  }
  if (is_empty(bounds())) return {};
  return do_outline(first, second, window);
}

Polyhedron Set::polyhedron() const {
  const StandardArithmetic standard;
  Polyhedron result = do_polyhedron();
  for (const Halfspace& each : result.halfspaces) {
    check_vector(each.normal, dimension(), "a half-space's normal");
    check_vector({&each.offset, 1}, 1, "a half-space's offset");
  }
  return result;
}

std::optional<double> Set::volume() const {
  const StandardArithmetic standard;
  const Shape kind = shape();
  if (kind == Shape::solid) return do_volume();
  return kind == Shape::unbounded ? infinity : 0;
}

Vector Set::estimated_noise() const {
  const StandardArithmetic standard;
  return do_estimated_noise();
}

std::vector<Interval> Set::predict(const Sample& sample) const {
  const StandardArithmetic standard;
  const std::size_t n = dimension();
  const std::size_t outputs = checked_output_count(sample, n);
  const Vector own_noise = estimated_noise();
  const VectorView noise = own_noise.empty() ? sample.noise_bounds : own_noise;
  check_vector(noise, outputs, "a sample's noise bound");
  std::vector<Interval> bands(outputs);
  for (std::size_t i = 0; i < outputs; ++i) {
    const VectorView spread =
        sample.regressor_bounds.empty() ? VectorView{} : sample.regressor_bounds.subspan(i * n, n);
    const Interval model = range(sample.regressors.subspan(i * n, n), spread);
    bands[i] = {next_down(model.lower - noise[i]), next_up(model.upper + noise[i])};
  }
  return bands;
}

bool Set::explains(const Sample& sample) const {
  const StandardArithmetic standard;
  const std::size_t outputs = checked_output_count(sample, dimension());
  check_vector(sample.outputs, outputs, "a sample's output");
  const Vector own_noise = estimated_noise();
  check_vector(own_noise.empty() ? sample.noise_bounds : own_noise, outputs,
               "a sample's noise bound");
  return do_explains(sample);
}

const void* Set::extension(std::string_view /*name*/) const { return nullptr; }

Box Set::do_bounds() const {
  Box box(dimension());
  Vector axis(dimension());
  for (std::size_t j = 0; j < box.size(); ++j) {
    axis[j] = 1;
    box[j] = range(axis);
    axis[j] = 0;
  }
  return box;
}

Shape Set::do_shape() const {
  const Box& box = bounds();
  if (std::all_of(box.begin(), box.end(), is_point)) return Shape::point;
  return std::any_of(box.begin(), box.end(), is_point) ? Shape::flat : Shape::solid;
}

Polyhedron Set::do_polyhedron() const {
  const Box& box = bounds();
  if (is_empty(box)) return {{{Vector(dimension()), -1}}, true};
  Polyhedron sides;
  for (std::size_t j = 0; j < box.size(); ++j) {
    for (const double sign : {1.0, -1.0}) {
      const double offset = sign > 0 ? box[j].upper : -box[j].lower;
      if (offset == infinity) continue;
      sides.halfspaces.push_back({Vector(box.size()), offset});
      sides.halfspaces.back().normal[j] = sign;
    }
  }
  return sides;
}

std::optional<double> Set::do_volume() const { return std::nullopt; }

Vector Set::do_estimated_noise() const { return {}; }

bool Set::do_explains(const Sample& sample) const {
  const std::vector<Interval> bands = predict(sample);
  const std::size_t n = dimension();
  for (std::size_t i = 0; i < bands.size(); ++i) {
    const double output = sample.outputs[i];
    if (bands[i].contains(output)) continue;
    // A reading that touches the band in the decimals as typed is explained.
    double size = std::abs(output) + (sample.noise_bounds.empty() ? 0 : sample.noise_bounds[i]);
    for (std::size_t j = 0; j < n; ++j) {
      if (!bounds()[j].is_bounded()) continue;
      size += std::abs(sample.regressors[i * n + j]) * bounds()[j].magnitude();
    }
    const double allowance = 4 * unit_roundoff * size;
    if (output < bands[i].lower - allowance || output > bands[i].upper + allowance) return false;
  }
  return true;
}

}  // namespace hullfit
