#include "shortlist.hpp"

#include <hullfit/solve/dense.hpp>

namespace hullfit::solve {
namespace {

// These decide only how quick it is.

/// A sample with this many of the wanted rows tells their number to about a fifth.
constexpr std::size_t rows_wanted_in_sample = 32;
/// Each tier has this many times the rows of the one before.
constexpr std::size_t tier_growth = 5;
/// Copying more than one row in so many costs about as much as the pass that it may spare.
constexpr std::size_t rows_per_listed_row = 50;
/// A record is worth shortlisting if it is this many times longer than the least list.
constexpr std::size_t least_reduction = 8;

/// About twice the rows that come near a set whose errors fill their bound.
std::size_t least_listed(const Strips& strips) {
  const auto n = static_cast<double>(strips.regressors.size());
  return 400 + static_cast<std::size_t>(20 * n * std::sqrt(n));
}

/// The entry with `count` others below it.
double ranked(Vector values, std::size_t count) {
  for (double& value : values) value = std::isnan(value) ? -infinity : value;
  const auto place =
      values.begin() + static_cast<std::ptrdiff_t>(std::min(count, values.size() - 1));
  std::nth_element(values.begin(), place, values.end());
  return *place;
}

NearRows nearest_part(const NearRows& list, std::size_t count) {
  NearRows part{.radius = ranked(list.clearances, count), .growth = list.growth};
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < list.rows.size(); ++i) {
    if (list.clearances[i] >= part.radius) continue;
    places.push_back(i);
    part.rows.push_back(list.rows[i]);
    part.clearances.push_back(list.clearances[i]);
  }
  part.strips = list.strips.select(places);
  return part;
}

}  // namespace

bool Surroundings::can_use(const Frame& frame) {
  const std::size_t n = frame.axes.size();
  for (std::size_t k = 0; k < n; ++k) {
    if (frame.axes[k][k] == 0) return false;
    for (std::size_t j = k + 1; j < n; ++j) {
      if (frame.axes[k][j] != 0) return false;
    }
  }
  return frame.rank == n;
}

// A row's sums are rounded by a share of |x|·|θ| and of |x|·|W|·|z|. Since x = (x·W)·W⁻¹, each |xⱼ|
// is at most ‖x·W‖ times the length of column j of W⁻¹, which turns that rounding into a distance.
Surroundings::Surroundings(const Frame& frame, const std::vector<Probe>& centres)
    : frame_(&frame), axes_(flatten(frame.axes)), levels_(centres.front().levels) {
  const std::size_t n = frame.axes.size();
  Vector sizes(n);
  for (const Probe& centre : centres) {
    points_.insert(points_.end(), centre.parameters.begin(), centre.parameters.end());
    coordinates_.push_back(coordinates_of(centre.parameters));
    for (std::size_t j = 0; j < n; ++j)
      sizes[j] = std::max(sizes[j], std::abs(centre.parameters[j]));
  }
  for (std::size_t j = 0; j < n; ++j) {
    std::vector<Wide> unit(j + 1);
    unit[j] = 1;
    const double weight = 4 * double_error(n) * norm(in_frame(std::move(unit)));
    rounding_ += weight * sizes[j];
    for (const Vector& axis : frame.axes) rounding_share_ += weight * std::abs(axis[j]);
  }
}

Vector Surroundings::in_frame(std::vector<Wide> step) const {
  Vector coordinates(step.size());
  for (std::size_t k = step.size(); k-- > 0;) {
    const Vector& axis = frame_->axes[k];
    const Wide coordinate = step[k] / axis[k];
    for (std::size_t j = 0; j < k; ++j) step[j] -= coordinate * axis[j];
    coordinates[k] = static_cast<double>(coordinate);
  }
  return coordinates;
}

Vector Surroundings::coordinates_of(VectorView parameters) const {
  std::vector<Wide> step(parameters.begin(), parameters.end());
  for (std::size_t j = 0; j < step.size(); ++j) step[j] -= points_[j];
  return in_frame(std::move(step));
}

Centres Surroundings::centres() const {
  return {points_.data(), coordinates_.size(), levels_.data(), axes_.data(),
          1 - 4 * double_error(frame_->axes.size() + levels_.size())};
}

double Surroundings::radius_for(const Strips& strips, std::size_t count) const {
  const Strips sample =
      strips.select(spread_sample(strips.size(), rows_wanted_in_sample * strips.size() / count));
  return ranked(clearances_of(sample, centres()), count * sample.size() / strips.size());
}

NearRows Surroundings::rows_within(const Strips& strips, double radius,
                                   const Context& context) const {
  return near_rows(strips, centres(), radius, context);
}

double Surroundings::distance(const Probe& probe) const {
  if (!std::ranges::equal(probe.levels, levels_, std::greater_equal<>())) return infinity;
  const Vector point = coordinates_of(probe.parameters);
  double least = infinity;
  for (Vector step : coordinates_) {
    add_scaled(step, -1, point);
    least = std::min(least, norm(step));
  }
  return least + rounding_ + rounding_share_ * (least + norm(point));
}

bool Shortlist::suits(const Strips& strips, const Frame& frame) {
  return strips.size() >= least_reduction * least_listed(strips) && Surroundings::can_use(frame);
}

// A sample of S rows leaves about n²·N/S others in play, so S near n·√N keeps both small.
std::size_t Shortlist::sample_size(const Strips& strips) {
  return strips.regressors.size() * static_cast<std::size_t>(std::sqrt(strips.size()));
}

std::optional<Shortlist> Shortlist::around(const Strips& strips, const Frame& frame,
                                           const std::vector<Probe>& centres, Use use,
                                           const Context& context) {
  const std::size_t wanted = use == Use::once ? sample_size(strips) : 3 * sample_size(strips);
  const std::size_t count =
      std::max(least_listed(strips), std::min(wanted, strips.size() / rows_per_listed_row));
  Surroundings surroundings(frame, centres);
  const double radius = surroundings.radius_for(strips, count);
  if (!(radius > surroundings.distance(centres.front()) && radius < infinity)) return std::nullopt;
  NearRows longest = surroundings.rows_within(strips, radius, context);
  return Shortlist(std::move(surroundings), std::move(longest));
}

Shortlist::Shortlist(Surroundings surroundings, NearRows longest)
    : surroundings_(std::move(surroundings)) {
  const std::size_t least = least_listed(longest.strips) / 2;
  tiers_.push_back(std::move(longest));
  while (tiers_.back().rows.size() / tier_growth >= least)
    tiers_.push_back(nearest_part(tiers_.back(), tiers_.back().rows.size() / tier_growth));
  std::ranges::reverse(tiers_);
}

bool Shortlist::covers(const NearRows& tier, const Probe& probe) const {
  return surroundings_.distance(probe) < tier.radius + tier.growth * surroundings_.rise(probe);
}

const NearRows* Shortlist::tier_for(const Probe& probe) const {
  const auto tier =
      std::ranges::find_if(tiers_, [&](const NearRows& each) { return covers(each, probe); });
  return tier == tiers_.end() ? nullptr : &*tier;
}

}  // namespace hullfit::solve
