#include "targets.hpp"

namespace hullfit::search {
namespace {

/// Each end may take this share of the tolerance, so that both together stay clear of it.
constexpr double share_of_tolerance = 0.47;
constexpr double precision_per_tolerance = 0.02;
/// A width below this share of its values is rounding, so no gap is asked of it.
constexpr double least_relative_width = 1e-10;

double outer_end(End end, const Box& box) {
  return end.upper ? box[end.coordinate].upper : -box[end.coordinate].lower;
}

}  // namespace

Targets::Targets(std::vector<End> ends, double tolerance, double least_width)
    : ends_(std::move(ends)),
      tolerance_(tolerance),
      least_width_(least_width),
      limits_(ends_.size(), -infinity),
      conceded_(ends_.size(), -infinity),
      wanted_(ends_.size(), -infinity),
      widths_(ends_.size(), 1) {}

double Targets::precision() const { return precision_per_tolerance * tolerance_; }

void Targets::follow(const Box& reached) {
  for (std::size_t i = 0; i < ends_.size(); ++i) {
    const Interval side = reached[ends_[i].coordinate];
    widths_[i] = std::max({side.width(), least_width_, least_relative_width * side.magnitude(),
                           std::numeric_limits<double>::min()});
    wanted_[i] = outer_end(ends_[i], reached) + share_of_tolerance * tolerance_ * widths_[i];
    limits_[i] = std::max(conceded_[i], wanted_[i]);
  }
}

void Targets::concede(std::size_t index, const Box& box) {
  limits_[index] = conceded_[index] = outer_end(ends_[index], box);
}

bool Targets::is_met_by(const Box& box) const {
  return std::ranges::equal(ends_, wanted_,
                            [&](End end, double wanted) { return outer_end(end, box) <= wanted; });
}

double Targets::excess(std::size_t index, const Box& box) const {
  const double end = outer_end(ends_[index], box);
  return end <= limits_[index] ? -1
                               : std::max((end - limits_[index]) / widths_[index],
                                          std::numeric_limits<double>::min());
}

std::size_t Targets::worst(const Box& box) const {
  std::size_t worst = 0;
  for (std::size_t i = 1; i < ends_.size(); ++i) {
    if (excess(i, box) > excess(worst, box)) worst = i;
  }
  return worst;
}

bool Targets::is_past(std::size_t index, const Box& box) const {
  return -outer_end({ends_[index].coordinate, !ends_[index].upper}, box) >= limits_[index];
}

}  // namespace hullfit::search
