#include "shadow.hpp"

#include <hullfit/solve/arithmetic.hpp>

namespace hullfit::analysis {

using solve::Wide;

namespace {

constexpr std::size_t most_sides = 40;
/// Neighbouring normals differ by at least this sine, which keeps their corner accurate.
constexpr double least_turn = 1e-3;
/// Far above what rounding does to the corners and their polar form, as a share of their size.
constexpr double polar_rounding = 1e-13;

double along(Complex a, Complex b) { return a.real() * b.real() + a.imag() * b.imag(); }
double across(Complex a, Complex b) { return a.real() * b.imag() - a.imag() * b.real(); }

Complex unit(Complex value) { return std::abs(value) > 0 ? value / std::abs(value) : 1; }

/// How far from a to b the segment's point nearest to zero lies, from 0 to 1.
double nearest_share(Complex a, Complex b) {
  const double share = -along(a, b - a) / std::norm(b - a);
  return std::isfinite(share) ? std::clamp(share, 0.0, 1.0) : 0;
}

Shadow::Mark mixed(const Shadow::Mark& a, const Shadow::Mark& b, double share) {
  Shadow::Mark mark{a.value + share * (b.value - a.value),
                    {solve::scaled(a.spot.point, 1 - share)}};
  solve::add_scaled(mark.spot.point, share, b.spot.point);
  return mark;
}

}  // namespace

// Each new side is parallel to a chord of the inner polygon, which finds an edge in one step.
Shadow::Shadow(const TransferEnclosure& enclosure, Probe& probe, double tolerance)
    : enclosure_(enclosure), radius_(enclosure.radius) {
  for (std::size_t j = 0; j < enclosure.real.size(); ++j) {
    const double slope = std::abs(enclosure.real[j]) + std::abs(enclosure.imaginary[j]);
    radius_ += solve::double_error(4) * slope * probe.reach()[j];
  }
  for (Complex normal = unit(enclosure.center); sides_.size() < 4; normal *= Complex(0, 1))
    sides_.push_back(side_towards(normal, probe));
  const double allowed = std::max(tolerance * least_extent(), enclosure.radius / 8);
  while (sides_.size() < most_sides && !probe.is_empty()) {
    double widest = allowed;
    std::optional<std::pair<std::size_t, Complex>> next;
    for (std::size_t i = 0; i < sides_.size(); ++i) {
      const Side& first = sides_[i];
      const Side& second = sides_[(i + 1) % sides_.size()];
      const auto [from, to, share] = chord_after(i);
      const Complex normal = unit(to - from) * Complex(0, -1);
      if (across(first.normal, normal) < least_turn || across(normal, second.normal) < least_turn)
        continue;
      const double gap = share * along(normal, corner(first, second) - from);
      if (!(gap > widest)) continue;
      widest = gap;
      next = {i + 1, normal};
    }
    if (!next) break;
    sides_.insert(sides_.begin() + static_cast<std::ptrdiff_t>(next->first),
                  side_towards(next->second, probe));
  }
}

// Points of a cell that reaches beyond the set say little of the set, so the neighbouring corners
// stand in for them. For a circle, their chord cuts four times too deep.
std::tuple<Complex, Complex, double> Shadow::chord_after(std::size_t index) const {
  const auto side = [&](std::size_t step) -> const Side& {
    return sides_[(index + sides_.size() - 1 + step) % sides_.size()];
  };
  if (side(1).mark.spot.direction.empty()) return {side(1).mark.value, side(2).mark.value, 1};
  return {corner(side(0), side(1)), corner(side(2), side(3)), 0.25};
}

double Shadow::least_extent() const {
  const double radial = sides_[0].offset + sides_[2].offset;
  const double tangential = sides_[1].offset + sides_[3].offset;
  return std::min(radial, tangential);
}

Shadow::Side Shadow::side_towards(Complex normal, Probe& probe) const {
  Vector direction = solve::scaled(enclosure_.real, normal.real());
  solve::add_scaled(direction, normal.imag(), enclosure_.imaginary);
  Probe::Extreme extreme = probe.maximize(direction);
  Side side{normal, extreme.bound, {normal * extreme.bound}};
  if (extreme.spot.point.empty()) return side;
  Vector step = extreme.spot.point;
  solve::add_scaled(step, -1, probe.cell().center);
  side.mark = {{solve::dot(enclosure_.real, step), solve::dot(enclosure_.imaginary, step)},
               std::move(extreme.spot)};
  return side;
}

Complex Shadow::corner(const Side& first, const Side& second) {
  const std::complex<Wide> a = first.normal;
  const std::complex<Wide> b = second.normal;
  const Wide turn = a.real() * b.imag() - a.imag() * b.real();
  return {static_cast<double>((first.offset * b.imag() - second.offset * a.imag()) / turn),
          static_cast<double>((second.offset * a.real() - first.offset * b.real()) / turn)};
}

// What meets all the sides lies in the convex hull of the corners between neighbours, even where a
// side is idle.
Shadow::Polar Shadow::bounds() const {
  std::vector<Complex> corners;
  double farthest = 0;
  double size = std::abs(enclosure_.center) + radius_;
  for (std::size_t i = 0; i < sides_.size(); ++i) {
    const Complex offset = corner(sides_[i], sides_[(i + 1) % sides_.size()]);
    corners.push_back(enclosure_.center + offset);
    farthest = std::max(farthest, std::abs(corners.back()));
    size += std::abs(offset);
  }
  if (!std::isfinite(size)) return {};
  const double radius = radius_ + polar_rounding * size;
  Complex nearest = corners.front();
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Complex next = corners[(i + 1) % corners.size()];
    const Complex on_edge = corners[i] + nearest_share(corners[i], next) * (next - corners[i]);
    if (std::abs(on_edge) < std::abs(nearest)) nearest = on_edge;
  }
  const Complex facing = unit(nearest);
  double least = infinity;
  for (const Complex each : corners) least = std::min(least, along(facing, each) - radius);
  Polar polar{{std::max(least, 0.0), farthest + radius}};
  if (!(least > 0)) return polar;
  polar.phase = empty_interval;
  for (const Complex each : corners) {
    const double angle = std::arg(facing) + std::arg(each * std::conj(facing));
    const double spread = std::asin(radius / std::abs(each)) + polar_rounding;
    polar.phase = hull(polar.phase, {angle - spread, angle + spread});
  }
  return polar;
}

std::vector<Shadow::Mark> Shadow::marks() const {
  std::vector<Mark> marks;
  for (const Side& side : sides_) {
    if (!side.mark.spot.point.empty())
      marks.push_back({enclosure_.center + side.mark.value, side.mark.spot});
  }
  if (marks.empty()) return marks;
  Mark nearest = marks.front();
  const auto consider = [&](const Mark& a, const Mark& b) {
    const double share = nearest_share(a.value, b.value);
    if (std::abs(a.value + share * (b.value - a.value)) < std::abs(nearest.value))
      nearest = mixed(a, b, share);
  };
  for (std::size_t i = 0; i < marks.size(); ++i) {
    const Mark& a = marks[i];
    const Mark& b = marks[(i + 1) % marks.size()];
    consider(a, b);
    // If zero is inside, the line through it from the first corner meets some edge.
    const Mark& apex = marks.front();
    const double share = across(apex.value, a.value) / across(apex.value, a.value - b.value);
    if (share >= 0 && share <= 1) consider(apex, mixed(a, b, share));
  }
  marks.push_back(std::move(nearest));
  return marks;
}

}  // namespace hullfit::analysis
