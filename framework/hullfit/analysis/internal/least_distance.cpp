#include "least_distance.hpp"

namespace hullfit::analysis {
namespace {

using solve::Wide;

/// A unit normal this near to the span of others differs from it only by a double's rounding.
constexpr Wide least_distance_from_span = 1e-15L;

/// A run takes a few steps for each variable, so one this long is a cycle.
constexpr std::size_t most_steps(std::size_t n) { return 50 * n + 500; }

Wide dot(const std::vector<Wide>& a, const std::vector<Wide>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0L);
}

void subtract(std::vector<Wide>& target, Wide factor, const std::vector<Wide>& source) {
  for (std::size_t j = 0; j < source.size(); ++j) target[j] -= factor * source[j];
}

}  // namespace

void LeastDistance::add(const Halfspace& halfspace) {
  Side side{{halfspace.normal.begin(), halfspace.normal.end()}, halfspace.offset};
  const Wide length = std::sqrt(dot(side.normal, side.normal));
  if (length == 0) {
    is_empty_ = is_empty_ || side.offset < 0;
    return;
  }
  for (Wide& entry : side.normal) entry /= length;
  side.offset /= length;
  sides_.push_back(std::move(side));
}

Wide LeastDistance::excess(const Side& side) const {
  return dot(side.normal, point_) - side.offset;
}

LeastDistance::Parts LeastDistance::split(const Entries& normal) const {
  Parts parts{Entries(basis_.size()), normal};
  for (int pass = 0; pass < 2; ++pass) {
    for (std::size_t k = 0; k < basis_.size(); ++k) {
      const Wide share = dot(parts.across, basis_[k]);
      parts.along[k] += share;
      subtract(parts.across, share, basis_[k]);
    }
  }
  parts.distance = std::sqrt(dot(parts.across, parts.across));
  return parts;
}

void LeastDistance::extend_basis(Parts parts) {
  for (Wide& entry : parts.across) entry /= parts.distance;
  parts.along.push_back(parts.distance);
  basis_.push_back(std::move(parts.across));
  triangle_.push_back(std::move(parts.along));
}

void LeastDistance::release(std::size_t slot) {
  active_.erase(active_.begin() + static_cast<std::ptrdiff_t>(slot));
  multipliers_.erase(multipliers_.begin() + static_cast<std::ptrdiff_t>(slot));
  basis_.resize(slot);
  triangle_.resize(slot);
  for (std::size_t k = slot; k < active_.size(); ++k)
    extend_basis(split(sides_[active_[k]].normal));
}

bool LeastDistance::enforce(std::size_t index) {
  const Side& side = sides_[index];
  for (Wide multiplier = 0;;) {
    Parts parts = split(side.normal);
    // The normal's part in the span, as a combination of the active normals.
    Entries weights = parts.along;
    for (std::size_t k = weights.size(); k-- > 0;) {
      weights[k] /= triangle_[k][k];
      for (std::size_t i = 0; i < k; ++i) weights[i] -= weights[k] * triangle_[k][i];
    }
    const bool can_move = parts.distance > least_distance_from_span;
    Wide step = can_move ? excess(side) / (parts.distance * parts.distance)
                         : std::numeric_limits<Wide>::infinity();
    std::size_t blocking = active_.size();
    for (std::size_t k = 0; k < active_.size(); ++k) {
      if (!(weights[k] > 0 && multipliers_[k] < step * weights[k])) continue;
      step = multipliers_[k] / weights[k];
      blocking = k;
    }
    if (!std::isfinite(step)) return false;
    if (can_move) subtract(point_, step, parts.across);
    subtract(multipliers_, step, weights);
    multiplier += step;
    if (blocking == active_.size()) {
      active_.push_back(index);
      multipliers_.push_back(multiplier);
      extend_basis(std::move(parts));
      return true;
    }
    release(blocking);
  }
}

bool LeastDistance::solve() {
  for (std::size_t step = 0; !is_empty_ && step < most_steps(point_.size()); ++step) {
    Wide largest = solve::wide_error(point_.size()) * std::sqrt(dot(point_, point_));
    std::size_t worst = sides_.size();
    for (std::size_t i = 0; i < sides_.size(); ++i) {
      const Wide found = excess(sides_[i]);
      if (!(found > largest) || std::ranges::count(active_, i) > 0) continue;
      largest = found;
      worst = i;
    }
    if (worst == sides_.size()) return true;
    is_empty_ = !enforce(worst);
  }
  return false;
}

}  // namespace hullfit::analysis
