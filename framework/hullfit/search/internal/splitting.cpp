#include "splitting.hpp"

namespace hullfit::search {
namespace {

/// A side whose ends differ by more than this factor is split by ratio.
constexpr double wide_ratio = 4;
/// A side is split at zero if that leaves at least this share of it on either hand.
constexpr double least_share_to_zero = 0.2;
/// A side narrower than this share of its values and of the prior is not split.
constexpr double least_relative_width = 1e-12;
/// How much a side's mere width counts beside the blame, so that none is passed over for ever.
constexpr double width_weight = 0.3;
/// A contraction is repeated if it left less than this share of the nonlinear sides' volume…
constexpr double repeated_volume_share = 0.4;
/// …or of any one side.
constexpr double repeated_side_share = 0.2;

}  // namespace

double middle_of(Interval side) {
  if (!side.is_bounded()) return std::clamp(0.0, side.lower, side.upper);
  const double least = std::max(side.lower, -side.upper);
  if (least <= 0 || side.magnitude() <= wide_ratio * least) return side.midpoint();
  return std::copysign(std::sqrt(least) * std::sqrt(side.magnitude()), side.upper);
}

Splitting::Splitting(const Conditions& conditions, Box whole)
    : whole_(std::move(whole)), is_nonlinear_(whole_.size()) {
  for (const auto& condition : conditions) {
    for (const std::size_t j : condition->nonlinear_coordinates()) {
      if (j < whole_.size()) is_nonlinear_[j] = true;
    }
  }
}

std::optional<Split> Splitting::by_sign(const Box& box) {
  const auto found = std::ranges::find(box, Interval{});
  if (found == box.end()) return std::nullopt;
  return Split{static_cast<std::size_t>(found - box.begin()), 0};
}

std::optional<Split> Splitting::by_blame(const Box& box, const Vector& blame) const {
  Vector shares(box.size());
  double most_blame = 0;
  for (std::size_t j = 0; j < box.size(); ++j) {
    const double width = box[j].width();
    const double at = middle_of(box[j]);
    if (!is_nonlinear_[j] || !(box[j].lower < at && at < box[j].upper) ||
        width <= least_relative_width *
                     std::max(box[j].magnitude(), least_relative_width * whole_[j].width()))
      continue;
    // Against the prior's width, or against its own size where that is less.
    shares[j] =
        width / std::min(whole_[j].width(), box[j].contains(0) ? infinity : box[j].magnitude());
    most_blame = std::max(most_blame, blame[j]);
  }
  const double widest = std::ranges::max(shares);
  if (!(widest > 0)) return std::nullopt;
  std::size_t best = 0;
  double best_score = 0;
  for (std::size_t j = 0; j < box.size(); ++j) {
    if (shares[j] == 0) continue;
    const double score =
        (most_blame > 0 ? blame[j] / most_blame : 0) + width_weight * shares[j] / widest;
    if (score <= best_score) continue;
    best_score = score;
    best = j;
  }
  // Zero is where poles, kinks and the edges of domains most often are.
  const Interval side = box[best];
  const bool is_about_zero = std::min(-side.lower, side.upper) > least_share_to_zero * side.width();
  return Split{best, is_about_zero ? 0 : middle_of(side)};
}

bool Splitting::is_worth_repeating(const Box& before, const Box& after) const {
  double volume_share = 1;
  for (std::size_t j = 0; j < before.size(); ++j) {
    if (!after[j].is_bounded() || before[j].width() == 0) continue;
    const double share = after[j].width() / before[j].width();
    if (share < repeated_side_share) return true;
    if (is_nonlinear_[j]) volume_share *= share;
  }
  return volume_share < repeated_volume_share;
}

}  // namespace hullfit::search
