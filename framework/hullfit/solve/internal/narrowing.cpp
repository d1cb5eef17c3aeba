#include "narrowing.hpp"

#include <hullfit/solve/dense.hpp>
#include <hullfit/solve/free_directions.hpp>

#include "local_search.hpp"
#include "peeling.hpp"
#include "scan.hpp"
#include "unions.hpp"

namespace hullfit::solve {
namespace {

// These decide how hard to try. The bounds hold either way.

/// A round of peeling aims to move each side in by a share of the width. One that gains less than
/// half of that is followed by a more modest one, within a limit on all rounds' groups.
constexpr double first_aim = 0.15;
constexpr double aim_reduction = 0.4;
constexpr double least_aim = 0.02;
constexpr std::size_t most_rounds = 12;
constexpr std::size_t most_peeled_groups = 30'000;
/// Rows' regressors along which to cut; fewer if their groups would be too many.
constexpr std::size_t most_row_cuts = 32;

}  // namespace

Narrowing::Narrowing(Premises premises, std::size_t outliers)
    : rest_(std::move(premises)),
      numbers_(first_indices(rest_.sample_count())),
      outliers_(outliers),
      scope_{.limits = rest_.prior, .enclosure = rest_.prior} {
  if (std::optional<Section> section = section_by_groups(rest_, outliers_)) {
    scope_.enclosure = intersect(scope_.enclosure, section->bounds());
    if (!is_bounded(scope_.enclosure)) scope_.section = std::move(section);
  }
}

void Narrowing::take_cut(const Vector& direction, double bound) {
  if (!std::isfinite(bound)) return;
  for (Halfspace& cut : scope_.cuts) {
    if (cut.normal != direction) continue;
    cut.offset = std::min(cut.offset, bound);
    return;
  }
  scope_.cuts.push_back({direction, bound});
}

void Narrowing::cut_along(const Matrix& directions) { cut_by_peeling(directions, first_aim); }

std::shared_ptr<Polytope> Narrowing::polytope_of_cuts() const {
  std::vector<RoundedHalfspace> prior;
  prior.reserve(rest_.halfspaces.size());
  for (const Constraint& each : rest_.halfspaces)
    prior.push_back({{each.normal, each.offset}, each.spread});
  return make_polytope(scope_.cuts, scope_.enclosure, rest_.frame, prior);
}

const Vector& Narrowing::center() {
  if (!center_) center_ = robust_fit(rest_, outliers_).point;
  return *center_;
}

std::optional<Scope> Narrowing::scope_within(const Box& limits) const {
  Scope scope = scope_;
  scope.enclosure = intersect(scope.enclosure, limits);
  for (const std::size_t j : rest_.uncertain) {
    if (scope.enclosure[j] == Interval{}) return std::nullopt;
    scope.chords.push_back(chord_over(scope.enclosure[j]));
    scope.limits[j] = scope.enclosure[j];
  }
  return scope;
}

void Narrowing::take_bound(std::size_t side, double bound) {
  Interval& interval = scope_.enclosure[side / 2];
  interval =
      intersect(interval, side % 2 == 0 ? Interval{-infinity, bound} : Interval{-bound, infinity});
  if (bound == -infinity || interval.is_empty()) refute();
}

Matrix Narrowing::both_ways(const Matrix& normals) const {
  Matrix directions;
  for (const Vector& normal : normals) {
    const Vector aligned = aligned_with(normal, rest_.frame.free_axes());
    if (!std::isnormal(norm(aligned))) continue;
    for (const double sign : {1.0, -1.0}) directions.push_back(scaled(aligned, sign));
  }
  return directions;
}

Matrix Narrowing::whitened_directions() const {
  return both_ways(rest_.frame.inverse_rows().value_or(Matrix()));
}

Matrix Narrowing::row_directions() const {
  const std::size_t count = std::min(most_row_cuts, most_peeled_groups / 8 / (outliers_ + 1));
  Matrix normals;
  for (const std::size_t row :
       count > 0 ? spread_sample(rest_.strips.size(), count) : SampleList()) {
    Vector& normal = normals.emplace_back();
    for (const Column& column : rest_.strips.regressors) normal.push_back(column[row]);
  }
  return both_ways(normals);
}

Vector Narrowing::cut_by_peeling(const Matrix& directions, double aim) {
  const std::optional<Scope> scope = scope_within(Box(dimension()));
  Vector bounds(directions.size(), infinity);
  Vector targets(directions.size(), -infinity);
  if (!scope_.cuts.empty()) {
    const std::shared_ptr<Polytope> outer = polytope_of_cuts();
    for (std::size_t i = 0; i < directions.size(); ++i) {
      const Interval range{-outer->support(scaled(directions[i], -1)),
                           outer->support(directions[i])};
      if (range.is_bounded() && !range.is_empty()) targets[i] = range.upper - aim * range.width();
    }
  }
  if (scope && !directions.empty())
    bounds = peeled_bounds(rest_, *scope, outliers_, directions, targets);
  for (std::size_t i = 0; i < bounds.size(); ++i) take_cut(directions[i], bounds[i]);
  return bounds;
}

void Narrowing::narrow() {
  if (std::exchange(is_narrowed_, true)) return;
  const std::size_t n = dimension();
  Matrix directions = axis_directions(n);
  for (Vector& direction : whitened_directions()) directions.push_back(std::move(direction));
  const std::size_t most_groups = std::max(most_peeled_groups, 2 * directions.size() * outliers_);
  std::size_t groups = 0;
  double aim = first_aim;
  for (std::size_t round = 0; round < most_rounds && aim >= least_aim && !is_refuted(); ++round) {
    rest_.context.progress("peeling", static_cast<double>(round) / most_rounds);
    groups += directions.size() * (outliers_ + 1);
    const Box before = scope_.enclosure;
    const Vector bounds = cut_by_peeling(directions, aim);
    double share = 0;
    for (std::size_t side = 0; side < 2 * n; ++side) take_bound(side, bounds[side]);
    if (std::count(bounds.begin(), bounds.end(), -infinity) > 0) refute();
    for (std::size_t j = 0; j < n && !is_refuted(); ++j) {
      share += before[j].is_bounded() && before[j].width() > 0
                   ? scope_.enclosure[j].width() / before[j].width() / static_cast<double>(n)
                   : 1 / static_cast<double>(n);
    }
    const std::size_t allowed = outliers_;
    drop_idle_samples();
    if (!is_refuted()) remove_sure_outliers();
    if (outliers_ < allowed && is_small_search(outliers_, n)) break;
    if (2 * outliers_ < allowed) continue;
    if (round > 0 && groups > most_groups) break;
    if (round > 0 && share > 1 - aim) aim *= aim_reduction;
  }
}

void Narrowing::remove_sure_outliers() {
  const std::optional<Scope> scope = scope_within(Box(dimension()));
  if (!scope || outliers_ == 0 || center().empty()) return;
  SampleList sure;
  for (const std::size_t sample : rest_.broken_samples(center())) {
    const Premises alone = rest_.select({sample});
    if (SampleProgram(alone, *scope).maximize(Vector(dimension(), 1), false).status ==
        LpStatus::infeasible) {
      sure.push_back(sample);
    }
  }
  if (sure.size() > outliers_) return refute();
  if (sure.empty() || sure.size() == numbers_.size()) return;
  SampleList kept;
  std::ranges::set_difference(first_indices(numbers_.size()), sure, std::back_inserter(kept));
  for (const std::size_t sample : sure) sure_outliers_.push_back(numbers_[sample]);
  outliers_ -= sure.size();
  keep_only(kept);
}

void Narrowing::drop_idle_samples() {
  const Box& box = scope_.enclosure;
  if (rest_.strips.size() <= most_essential_rows || is_refuted() || !is_bounded(box)) return;
  const double rounding = 4 * double_error(dimension());
  // The box's middle, then the least size of each uncertain parameter.
  Vector probe;
  Vector half_widths;
  for (const Interval side : box) {
    probe.push_back(side.midpoint());
    half_widths.push_back(side.width() / 2 + rounding * side.magnitude());
  }
  for (const std::size_t j : rest_.uncertain)
    probe.push_back(std::max({box[j].lower, -box[j].upper, 0.0}));
  SampleList kept = reaching_rows(
      rest_.strips, {probe.data(), half_widths.data(), rounding, nullptr}, rest_.context);
  for (std::size_t& row : kept) row /= rest_.output_count;
  make_distinct(kept);
  if (kept.size() <= outliers_ || 2 * kept.size() > numbers_.size()) return;
  rest_.prior = scope_.limits = box;
  keep_only(kept);
}

void Narrowing::keep_only(SampleList samples) {
  rest_ = rest_.select(samples);
  for (std::size_t& sample : samples) sample = numbers_[sample];
  numbers_ = std::move(samples);
}

}  // namespace hullfit::solve
