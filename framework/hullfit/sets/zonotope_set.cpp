#include <hullfit/expression/interval.hpp>
#include <hullfit/sets/polytope_set.hpp>
#include <hullfit/sets/saved.hpp>
#include <hullfit/sets/zonotope_set.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/dense.hpp>
#include <hullfit/solve/frame.hpp>
#include <hullfit/solve/free_directions.hpp>
#include <hullfit/solve/linear_program.hpp>
#include <stdexcept>

namespace hullfit::sets {
namespace {

using solve::Wide;

constexpr std::size_t most_saved_generators = 20'000;
/// Multiplications.
constexpr double most_volume_work = 2e7;
constexpr double most_listed_facets = 500;

/// Membership may err towards true by this share of a unit, which the LP can resolve. A unit is the
/// half-width, but at least a share of the coordinates, so that the slack exceeds their rounding.
constexpr double membership_slack = 1e-9;
constexpr double least_unit_share = 1e-5;
constexpr double least_unit = 1e-200;
/// A generator adds a dimension if more than rounding of it stands out of the others' span.
constexpr double new_direction_share = 1e-14;

/// A parallelotope around the zonotope, along the axes that make its generators round; or nothing.
std::optional<Vector> enclosing_generators(const ZonotopeSet& set, const Vector& half_widths) {
  const std::size_t n = set.dimension();
  const std::vector<std::size_t> sample = solve::spread_sample(set.generator_count(), 4000);
  solve::Strips strips{.outputs = Column::constant(0, sample.size())};
  for (std::size_t j = 0; j < n; ++j) {
    Vector entries;
    for (const std::size_t i : sample) entries.push_back(set.generator(i)[j]);
    strips.regressors.emplace_back(std::move(entries));
  }
  const Matrix normals =
      solve::least_squares(strips, Column::constant(1, sample.size()), std::vector<Rounding>(n), {})
          .axes;
  Vector inverse = solve::flatten(normals);
  if (!set.zonotope().free_axes.empty() || solve::invert(inverse, n) == 0) return std::nullopt;
  // d = E·(N·d) + (I − E·N)·d for the computed inverse E of N; a small box holds the second term.
  Vector generators(2 * n * n);
  for (std::size_t k = 0; k < n; ++k) {
    const solve::WideSum center = solve::wide_dot(normals[k], set.zonotope().center);
    const double reach = solve::round_up(set.support(normals[k]) - center.value +
                                         solve::wide_error(n) * center.size);
    for (std::size_t j = 0; j < n; ++j) generators[k * n + j] = inverse[j * n + k] * reach;
  }
  for (std::size_t j = 0; j < n; ++j) {
    Wide rest = 0;
    for (std::size_t i = 0; i < n; ++i) {
      solve::WideSum product;
      for (std::size_t k = 0; k < n; ++k) {
        product.value += static_cast<Wide>(inverse[j * n + k]) * normals[k][i];
        product.size += std::abs(inverse[j * n + k] * normals[k][i]);
      }
      rest += (std::abs((i == j ? 1 : 0) - product.value) + solve::wide_error(n) * product.size) *
                  half_widths[i] +
              unit_roundoff * std::abs(generators[i * n + j]);
    }
    generators[(n + j) * n + j] = solve::round_up(2 * rest);
  }
  return generators;
}

Value save_zonotope(const Zonotope& zonotope) {
  const auto n = static_cast<std::ptrdiff_t>(zonotope.center.size());
  Value::List generators;
  for (auto first = zonotope.generators.begin(); first != zonotope.generators.end(); first += n) {
    generators.emplace_back(Vector(first, first + n));
  }
  return with_exact_free_axes(Value::Map{{"center", zonotope.center},
                                         {"generators", std::move(generators)},
                                         {"free_axes", zonotope.free_axes},
                                         {"rounding_generators", zonotope.rounding_generators}},
                              zonotope.free_axes);
}

}  // namespace

ZonotopeSet::ZonotopeSet(Zonotope zonotope) : ZonotopeSet("zonotope", std::move(zonotope)) {}

ZonotopeSet::ZonotopeSet(std::string type, Zonotope zonotope)
    : Set(std::move(type), zonotope.center.size()), zonotope_(std::move(zonotope)) {
  const std::size_t n = dimension();
  if (zonotope_.generators.size() % n != 0 || zonotope_.rounding_generators > generator_count()) {
    throw std::invalid_argument(
        "a zonotope's generators must each have an entry for each parameter");
  }
  std::vector<Wide> sums(n);
  for (std::size_t i = 0; i < generator_count(); ++i) {
    for (std::size_t j = 0; j < n; ++j) sums[j] += std::abs(zonotope_.generators[i * n + j]);
  }
  for (const Wide sum : sums) {
    half_widths_.push_back(solve::round_up(sum * (1 + solve::wide_error(generator_count()))));
  }
  require_rows({zonotope_.center, half_widths_}, n, "the centre and each generator");
  require_rows(zonotope_.free_axes, n, "each free axis");
}

std::shared_ptr<const ZonotopeSet> ZonotopeSet::load(const Value& saved) {
  Zonotope zonotope{saved.at("center").vector(),
                    {},
                    load_free_axes(saved, saved.at("free_axes").matrix()),
                    saved.at("rounding_generators").count()};
  const Matrix generators = saved.at("generators").matrix();
  require_rows(generators, zonotope.center.size(), "each generator");
  zonotope.generators = solve::flatten(generators);
  return std::make_shared<ZonotopeSet>(std::move(zonotope));
}

VectorView ZonotopeSet::generator(std::size_t index) const {
  return VectorView(zonotope_.generators).subspan(index * dimension(), dimension());
}

const void* ZonotopeSet::extension(std::string_view name) const {
  return name == free_directions_extension ? &zonotope_.free_axes : nullptr;
}

double ZonotopeSet::do_support(VectorView direction) const {
  for (const Vector& axis : zonotope_.free_axes) {
    if (!expression::is_orthogonal(direction, axis)) return infinity;
  }
  const std::size_t n = dimension();
  const std::size_t count = generator_count();
  Wide reach = 0;
  for (std::size_t i = 0; i < count; ++i) {
    reach += std::abs(solve::dot(direction, {&zonotope_.generators[i * n], n}));
  }
  const solve::WideSum center = solve::wide_dot(direction, zonotope_.center);
  return solve::round_up(center.value + solve::wide_error(n) * center.size +
                         reach * (1 + solve::wide_error(count)) +
                         solve::double_error(n) * solve::wide_dot(direction, half_widths_).size);
}

Box ZonotopeSet::do_bounds() const {
  Box box(dimension());
  for (std::size_t j = 0; j < box.size(); ++j) {
    const Matrix& free = zonotope_.free_axes;
    if (std::any_of(free.begin(), free.end(), [&](const Vector& axis) { return axis[j] != 0; }))
      continue;
    const double center = zonotope_.center[j];
    box[j] = half_widths_[j] == 0
                 ? Interval{center, center}
                 : Interval{next_down(center - half_widths_[j]), next_up(center + half_widths_[j])};
  }
  return box;
}

// The point's distance is the largest c·d − h(c) over |c| ≤ 1. The support h is built up from the
// corners met on the way, until the distance is seen to be zero or some c separates.
bool ZonotopeSet::do_contains(VectorView point) const {
  const std::size_t n = dimension();
  Vector units(n);
  Vector objective(n + 1, -1);
  solve::LinearProgram program(n + 1);
  for (std::size_t j = 0; j < n; ++j) {
    units[j] =
        1 / (half_widths_[j] +
             least_unit_share * (std::abs(point[j]) + std::abs(zonotope_.center[j])) + least_unit);
    objective[j] = (point[j] - zonotope_.center[j]) * units[j];
    for (const double sign : {1.0, -1.0}) program.add_row(solve::unit_vector(n + 1, j, sign), 1);
  }
  program.add_row(solve::unit_vector(n + 1, n, -1), 0);
  const auto in_units = [&](Vector vector, double last) {
    for (std::size_t j = 0; j < n; ++j) vector[j] *= units[j];
    vector.push_back(last);
    return vector;
  };
  for (const Vector& axis : zonotope_.free_axes) {
    for (const double sign : {1.0, -1.0})
      program.add_row(in_units(solve::scaled(axis, sign), 0), 0);
  }
  solve::LpSolution solution;
  for (std::size_t round = 0; round < 200 * n; ++round) {
    solution = program.maximize(objective, &solution);
    if (solution.status != solve::LpStatus::optimal || solution.value <= membership_slack) break;
    Vector direction = in_units({solution.point.begin(), solution.point.end() - 1}, 0);
    direction.pop_back();
    Vector corner(n);
    for (std::size_t i = 0; i < generator_count(); ++i) {
      solve::add_scaled(corner, solve::dot(direction, generator(i)) > 0 ? 1 : -1, generator(i));
    }
    if (solution.value + solution.point.back() - solve::dot(direction, corner) >
        membership_slack / 2)
      return false;
    program.add_row(in_units(corner, -1), 0);
  }
  return true;
}

Value ZonotopeSet::do_save() const {
  if (generator_count() <= most_saved_generators) return save_zonotope(zonotope_);
  Zonotope smaller{zonotope_.center, {}, zonotope_.free_axes};
  if (auto generators = enclosing_generators(*this, half_widths_)) {
    smaller.generators = std::move(*generators);
  } else {
    for (std::size_t j = 0; j < dimension(); ++j) {
      const Vector side = solve::unit_vector(dimension(), j, half_widths_[j]);
      smaller.generators.insert(smaller.generators.end(), side.begin(), side.end());
    }
  }
  return save_zonotope(smaller).set("complete", false).set("within", save_box(bounds()));
}

Shape ZonotopeSet::do_shape() const {
  const std::size_t n = dimension();
  Matrix span;
  for (std::size_t i = 0; i + zonotope_.rounding_generators < generator_count() && span.size() < n;
       ++i) {
    Vector direction(generator(i).begin(), generator(i).end());
    for (std::size_t j = 0; j < n; ++j) direction[j] /= half_widths_[j] > 0 ? half_widths_[j] : 1;
    const double length = solve::norm(direction);
    const double left = solve::orthogonalize(direction, span);
    if (left > new_direction_share * length) span.push_back(solve::scaled(direction, 1 / left));
  }
  return shape_of_dimension(span.size(), n);
}

Polyhedron ZonotopeSet::do_polyhedron() const {
  const std::size_t n = dimension();
  Polyhedron outer = Set::do_polyhedron();
  const std::size_t real = generator_count() - zonotope_.rounding_generators;
  if (solve::combination_count(real + zonotope_.free_axes.size(), n - 1) > most_listed_facets)
    return outer;
  Matrix directions = zonotope_.free_axes;
  for (std::size_t i = 0; i < real; ++i)
    directions.emplace_back(generator(i).begin(), generator(i).end());
  for (const Vector& normal : facet_normals(directions, n)) {
    for (const double sign : {1.0, -1.0}) {
      Halfspace side{solve::aligned_with(solve::scaled(normal, sign), zonotope_.free_axes)};
      side.offset = support(side.normal);
      if (side.offset < infinity) outer.halfspaces.push_back(std::move(side));
    }
  }
  outer.exact = zonotope_.free_axes.empty();
  return outer;
}

std::optional<double> ZonotopeSet::do_volume() const {
  const std::size_t n = dimension();
  const std::size_t real = generator_count() - zonotope_.rounding_generators;
  if (solve::combination_count(real, n) * static_cast<double>(n * n * n) > most_volume_work)
    return std::nullopt;
  Wide total = 0;
  Vector square(n * n);
  solve::for_each_combination(real, n, [&](const std::vector<std::size_t>& chosen) {
    for (std::size_t k = 0; k < n; ++k)
      std::copy_n(generator(chosen[k]).begin(), n, &square[k * n]);
    total += std::abs(solve::invert(square, n));
  });
  return static_cast<double>(std::ldexp(total, static_cast<int>(n)));
}

bool ZonotopeSet::do_explains(const Sample& sample) const {
  return any_explains({zonotope_.center}, sample) || Set::do_explains(sample);
}

}  // namespace hullfit::sets
