// Whether all the answers of one set describe the same set, and one that holds the witnesses.
#include <fmt/format.h>

#include <array>
#include <hullfit/sdk/cover.hpp>
#include <hullfit/sdk/feasible_cells.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <random>

#include "clauses.hpp"

namespace hullfit::contract {
namespace {

constexpr int drawn_points = 16;
constexpr std::size_t edge_searches = 4;
constexpr int edge_halvings = 10;
/// Added to each interval's width, so that some drawn points fall off a flat set.
constexpr double least_width = 1e-3;
/// An outline's window leaves out the points that stand for an unbounded direction.
constexpr double farthest_drawn = 1e4;

/// As a share of the area of the set's intervals.
constexpr double area_tolerance = 1e-4;
/// Otherwise the volume is counted on so many points, going on to the next while it seems to be
/// off…
constexpr std::array<std::size_t, 3> volume_points{64, 1024, 32'768};
/// …by this many standard errors of random points. Evenly spread ones err far less.
constexpr double suspect_errors = 1.5;
constexpr double convicting_errors = 6;

bool exceeds(VectorView normal, double offset, const Vector& point, double tolerance) {
  const solve::WideSum height = solve::wide_dot(normal, point);
  return height.value > offset + tolerance * (solve::norm(normal) + height.size);
}

/// The witness that lies farthest beyond the half-space, if one does.
const Vector* find_beyond(VectorView normal, double offset, const Witnesses& witnesses) {
  const Vector* worst = nullptr;
  for (const Vector& point : witnesses.points) {
    if (exceeds(normal, offset, point, witnesses.tolerance) &&
        (worst == nullptr || solve::dot(normal, point) > solve::dot(normal, *worst)))
      worst = &point;
  }
  return worst;
}

std::string name_of(const Vector& point, const Witnesses& witnesses) {
  return fmt::format("{}, which {}", show(point), witnesses.reason);
}

bool holds(const std::vector<Halfspace>& sides, const Vector& point, double tolerance) {
  return std::ranges::none_of(sides, [&](const Halfspace& side) {
    return exceeds(side.normal, side.offset, point, tolerance);
  });
}

/// Inside, or within `margin` of an edge.
bool covers(const Polygon& polygon, Point2 p, Point2 margin) {
  bool is_inside = false;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const auto from_p = [&](Point2 q) {
      return Point2{(q.x - p.x) / margin.x, (q.y - p.y) / margin.y};
    };
    const Point2 a = from_p(polygon[i]);
    const Point2 b = from_p(polygon[(i + 1) % polygon.size()]);
    const Point2 edge{b.x - a.x, b.y - a.y};
    const double square = edge.x * edge.x + edge.y * edge.y;
    const double share =
        square > 0 ? std::clamp(-(a.x * edge.x + a.y * edge.y) / square, 0.0, 1.0) : 0;
    if (std::abs(a.x + share * edge.x) <= 1 && std::abs(a.y + share * edge.y) <= 1) return true;
    if ((a.y > 0) != (b.y > 0) && a.x - a.y * edge.x / edge.y > 0) is_inside = !is_inside;
  }
  return is_inside;
}

double area_within(const Polyhedron& polyhedron, const Box& box) {
  const auto [x, y] = Window{box[0], box[1]};
  Polygon polygon{{x.lower, y.lower}, {x.upper, y.lower}, {x.upper, y.upper}, {x.lower, y.upper}};
  for (const auto& [normal, offset] : polyhedron.halfspaces)
    polygon = cut(polygon, {normal[0], normal[1]}, offset);
  double area = 0;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Point2 a = polygon[i];
    const Point2 b = polygon[(i + 1) % polygon.size()];
    area += (a.x - b.x) * ((a.y + b.y) / 2 - y.lower);
  }
  return area;
}

/// A point of Halton's sequence, which fills the box evenly.
Vector spread_point(const Box& box, std::size_t index) {
  constexpr std::array<std::size_t, most_parameters> primes{2, 3, 5, 7, 11, 13};
  Vector point;
  for (std::size_t j = 0; j < box.size(); ++j) {
    double share = 0;
    double weight = 1;
    for (std::size_t rest = index + 1; rest > 0; rest /= primes.at(j)) {
      weight /= static_cast<double>(primes.at(j));
      share += weight * static_cast<double>(rest % primes.at(j));
    }
    point.push_back(box[j].lower + share * box[j].width());
  }
  return point;
}

}  // namespace

std::string show(VectorView vector) { return fmt::format("({})", fmt::join(vector, ", ")); }

std::string show(Interval interval) {
  return fmt::format("[{}, {}]", interval.lower, interval.upper);
}

void check_intervals(const Set& set, const Witnesses& witnesses, const Case& test) {
  for (std::size_t j = 0; j < set.dimension(); ++j) {
    const Interval side = set.bounds()[j];
    for (const auto& [sign, end] : {std::pair(1.0, side.upper), std::pair(-1.0, -side.lower)}) {
      const Vector* point =
          find_beyond(solve::unit_vector(set.dimension(), j, sign), end, witnesses);
      if (point == nullptr) continue;
      throw Fault(
          "intervals that hold " + name_of(*point, witnesses),
          fmt::format("the interval of {} is {}", test.problem().parameter_names()[j], show(side)));
    }
  }
}

void check_support(const Set& set, const Witnesses& witnesses, const Case& test) {
  check_intervals(set, witnesses, test);
  for (const Vector& direction : test.reference().directions) {
    const double support = set.support(direction);
    if (const Vector* point = find_beyond(direction, support, witnesses)) {
      throw Fault(
          fmt::format("a support of at least {} along {}, for {}", solve::dot(direction, *point),
                      show(direction), name_of(*point, witnesses)),
          fmt::format("a support of {}", support));
    }
  }
}

void check_halfspaces(const Polyhedron& polyhedron, const Witnesses& witnesses) {
  for (const auto& [normal, offset] : polyhedron.halfspaces) {
    if (const Vector* point = find_beyond(normal, offset, witnesses)) {
      throw Fault("half-spaces that hold " + name_of(*point, witnesses),
                  fmt::format("one with the normal {} and the offset {}, where that point needs {}",
                              show(normal), offset, solve::dot(normal, *point)));
    }
  }
}

void check_outline(const Set& set, const Witnesses& witnesses) {
  Matrix points = witnesses.points;
  std::erase_if(points, [](const Vector& point) { return solve::norm(point) > farthest_drawn; });
  if (set.dimension() < 2 || points.empty()) return;
  // Both orders of the two parameters get their turn.
  const std::size_t first = set.dimension() % 2 == 0 ? 0 : set.dimension() - 1;
  const std::size_t second = 1;
  const auto around_points = [&](std::size_t j) {
    Interval side = empty_interval;
    for (const Vector& point : points) side = hull(side, {point[j], point[j]});
    const double room = side.width() / 4 + least_width;
    return Interval{side.lower - room, side.upper + room};
  };
  const Window window{around_points(first), around_points(second)};
  const Point2 margin{agreement_tolerance * (1 + window.x.magnitude()),
                      agreement_tolerance * (1 + window.y.magnitude())};
  const std::vector<Polygon> outline = set.outline(first, second, window);
  for (const Vector& point : points) {
    const Point2 shadow{point[first], point[second]};
    if (std::ranges::any_of(outline,
                            [&](const Polygon& each) { return covers(each, shadow, margin); }))
      continue;
    throw Fault("an outline that covers " + name_of(point, witnesses),
                fmt::format("outline({}, {}) in the window {} by {} leaves out {}", first, second,
                            show(window.x), show(window.y), show(Vector{shadow.x, shadow.y})));
  }
}

void check_cells(const Set& set, const Witnesses& witnesses) {
  const auto check = [&](std::string_view extension, const std::vector<ConvexCell>& cells) {
    for (const Vector& point : witnesses.points) {
      const auto holds_point = [&](const ConvexCell& cell) {
        return holds(solve::box_sides(cell.box), point, witnesses.tolerance) &&
               holds(cell.halfspaces, point, witnesses.tolerance);
      };
      if (std::ranges::any_of(cells, holds_point)) continue;
      throw Fault("a cell that holds " + name_of(point, witnesses),
                  fmt::format("none among the {} of the extension '{}'", cells.size(), extension));
    }
  };
  if (const void* offered = set.extension(feasible_cells_extension)) {
    const std::vector<Box>& boxes = static_cast<const FeasibleCells*>(offered)->cells;
    std::vector<ConvexCell> cells(boxes.size());
    std::ranges::transform(boxes, cells.begin(), [](const Box& box) { return ConvexCell{box}; });
    check(feasible_cells_extension, cells);
  }
  if (const void* offered = set.extension(cover_extension))
    check(cover_extension, *static_cast<const std::vector<ConvexCell>*>(offered));
}

Membership probe_membership(const Set& set, const Matrix& starts) {
  Membership found;
  Matrix& inside = found.inside.points;
  const auto sort = [&](const Vector& point) {
    const bool is_inside = set.contains(point);
    (is_inside ? inside : found.outside).push_back(point);
    return is_inside;
  };
  std::ranges::for_each(starts, sort);
  std::mt19937 random(3);
  for (int i = 0; i < drawn_points; ++i) {
    Vector point;
    for (const Interval side : set.bounds()) {
      // Within ±0.714 widths of the middle, so that three in ten fall outside the interval.
      const double share = static_cast<double>(random() % 1001) / 700 - 0.714;
      point.push_back(side.is_bounded() ? side.midpoint() + share * (side.width() + least_width)
                                        : 10 * share);
    }
    sort(point);
  }
  const std::size_t searches = inside.empty() ? 0 : std::min(edge_searches, found.outside.size());
  for (std::size_t i = 0; i < searches; ++i) {
    Vector in = inside[random() % inside.size()];
    Vector out = found.outside[i];
    for (int halving = 0; halving < edge_halvings; ++halving) {
      Vector middle = solve::scaled(in, 0.5);
      solve::add_scaled(middle, 0.5, out);
      (sort(middle) ? in : out) = middle;
    }
  }
  return found;
}

void check_exactness(const Polyhedron& polyhedron, const Matrix& outside) {
  for (const Vector& point : outside) {
    if (!polyhedron.exact || !holds(polyhedron.halfspaces, point, -agreement_tolerance)) continue;
    throw Fault("a polyhedron that is marked exact only if it equals the set",
                fmt::format("it holds {}, which the set does not contain", show(point)));
  }
}

void check_volume(const Set& set, const Polyhedron& polyhedron) {
  const std::optional<double> volume = set.volume();
  if (volume && !(*volume >= 0))
    throw Fault("a volume of 0 or more, or none", fmt::format("a volume of {}", *volume));
  double box_volume = 1;
  for (const Interval side : set.bounds()) {
    if (!volume || !side.is_bounded() || side.width() < least_width) return;
    box_volume *= side.width();
  }
  if (polyhedron.exact && set.dimension() == 2) {
    const double area = area_within(polyhedron, set.bounds());
    if (std::abs(*volume - area) <= area_tolerance * box_volume) return;
    throw Fault(fmt::format("a volume of {:.6g}, the area of its exact polyhedron", area),
                fmt::format("a volume of {:.6g}, and the shape '{}'", *volume,
                            hullfit::name_of(set.shape())));
  }
  const double claimed = *volume / box_volume;
  std::size_t tried = 0;
  double hits = 0;
  for (const std::size_t count : volume_points) {
    for (; tried < count; ++tried) hits += set.contains(spread_point(set.bounds(), tried)) ? 1 : 0;
    const auto total = static_cast<double>(count);
    const double share = hits / total;
    const double error = std::sqrt(hits * (1 - share) + 1) / total;
    const bool is_last = count == volume_points.back();
    if (std::abs(claimed - share) <= (is_last ? convicting_errors : suspect_errors) * error) return;
  }
  throw Fault(fmt::format("a volume near {:.4g}, since it contains {} of {} points that are spread "
                          "evenly over its intervals",
                          box_volume * hits / static_cast<double>(tried), hits, tried),
              fmt::format("a volume of {:.4g}, and the shape '{}'", *volume,
                          hullfit::name_of(set.shape())));
}

}  // namespace hullfit::contract
