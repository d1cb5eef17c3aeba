// The interval of each parameter over a convex region: 2n LPs, their proofs, and how sharp those
// are.

#include <hullfit/sdk/standard_arithmetic.hpp>

#include "convex_region.hpp"

namespace hullfit::solve {
namespace {

// These decide how hard to try, and whether to call a bound exact. The bound holds either way.

/// A proof wider than the LP's points by more than this share is tried again with more care.
constexpr double sharp_excess = 1e-9;
/// An interval is exact if it exceeds the attained one by at most this share, or by at most
/// `rounding_allowance` times the estimated effect of rounding.
constexpr double exact_excess = 1e-6;
constexpr double rounding_allowance = 16;
/// Nor is it exact if rounding is more than this share of what the noise bounds contribute.
constexpr double trifling_rounding = 1e-3;
/// Rows that contribute less than this share of a usual width have multipliers that are rounding.
constexpr double idle_noise_share = 1e-12;

}  // namespace

/// The LPs along `axis_directions`.
struct ConvexRegion::AxisSolutions {
  Matrix directions;
  const std::vector<LpSolution>& solutions;
  /// direction·θ at each solution's point; infinite if there is none.
  Vector attained;

  double attained_width(std::size_t j) const { return attained[2 * j] + attained[2 * j + 1]; }
};

Hull ConvexRegion::bound_axes(std::vector<LpSolution>& solutions) {
  const std::size_t n = limits_.size();
  Hull result{.bounds = Box(n, empty_interval), .certified = true, .exact = true};
  AxisSolutions axes{axis_directions(n), solutions, Vector(2 * n, infinity)};
  Matrix objectives;
  for (const Vector& direction : axes.directions) objectives.push_back(frame().to_frame(direction));
  if (hullfit::is_empty(enclosure_) || hullfit::is_empty(limits_) || !take_spanning_rows() ||
      !optimize(objectives, solutions)) {
    return result;
  }
  for (std::size_t side = 0; side < 2 * n; ++side) {
    if (solutions[side].status != LpStatus::optimal) continue;
    result.points.push_back(frame().to_parameters(solutions[side].point));
    axes.attained[side] = result.points.back()[side / 2] * axes.directions[side][side / 2];
    for (const std::size_t row : solutions[side].rows) {
      if (sources_[row] != not_a_row) result.rows.push_back(sources_[row] / 2);
    }
  }
  make_distinct(result.rows);
  const Box box = proved_bounds(axes, result.points.size() == 2 * n ? joint_box(axes) : enclosure_);
  if (hullfit::is_empty(box)) return result;
  result.bounds = box;
  judge_sharpness(axes, result);
  return result;
}

// The parameters' own LPs may all run off along a free axis before they have met such rows.
bool ConvexRegion::take_spanning_rows() {
  const std::size_t n = limits_.size();
  if (frame().rank == n || pending_.size() == 0) return true;
  Matrix objectives = axis_directions(n);
  objectives.resize(2 * frame().rank);
  std::vector<LpSolution> solutions;
  return optimize(objectives, solutions);
}

Box ConvexRegion::joint_box(const AxisSolutions& axes) const {
  Box box = enclosure_;
  for (const bool careful : {false, true}) {
    std::vector<Consequence> sides;
    sides.reserve(axes.solutions.size());
    for (std::size_t side = 0; side < axes.solutions.size(); ++side) {
      const LpSolution& solution = axes.solutions[side];
      sides.push_back(careful ? system_.refined_consequence(solution, axes.directions[side])
                              : system_.consequence(solution));
    }
    box = intersect(enclose(sides).value_or(box), box);
    bool sharp = true;
    for (std::size_t j = 0; j < box.size(); ++j)
      sharp = sharp && box[j].width() <= axes.attained_width(j) * (1 + sharp_excess);
    if (sharp) break;
  }
  return box;
}

Box ConvexRegion::proved_bounds(const AxisSolutions& axes, Box box) const {
  for (std::size_t side = 0; side < axes.solutions.size() && !hullfit::is_empty(box); ++side) {
    const bool upper = side % 2 == 0;
    double& end = upper ? box[side / 2].upper : box[side / 2].lower;
    const double known = upper ? end : -end;
    if (known <= axes.attained[side]) continue;
    const double found =
        std::min(known, system_.bound(axes.solutions[side], axes.directions[side], box));
    if (found == -infinity) box[side / 2] = empty_interval;
    end = upper ? found : -found;
  }
  return box;
}

ConvexRegion::Contributions ConvexRegion::contributions_to(const LpSolution& solution) const {
  Contributions total;
  for (std::size_t i = 0; i < solution.rows.size(); ++i) {
    const std::size_t source = sources_[solution.rows[i]];
    if (source == not_a_row) continue;
    const Constraint& each = system_.constraints()[solution.rows[i]];
    total.noise += solution.multipliers[i] * premises_->strips.bound[source / 2];
    total.rounding +=
        solution.multipliers[i] *
        (each.widening + static_cast<double>(wide_dot(each.spread, frame().origin).size));
  }
  return total;
}

void ConvexRegion::judge_sharpness(const AxisSolutions& axes, Hull& hull) const {
  // An LP that runs off is believed only if the data's dependence is certain, not just near.
  const std::size_t rows = premises_->strips.size();
  const bool may_be_unbounded =
      rows == 0 || !premises_->uncertain.empty() ||
      (frame().rank < limits_.size() && (frame().is_proved() || frame().rank == rows));
  for (std::size_t j = 0; j < hull.bounds.size(); ++j) {
    double excess = 0;
    double effect = 0;
    Contributions total;
    for (const std::size_t side : {2 * j, 2 * j + 1}) {
      const double end = side % 2 == 0 ? hull.bounds[j].upper : -hull.bounds[j].lower;
      if (end == infinity && (axes.attained[side] < infinity || !may_be_unbounded))
        hull.rounding_share = infinity;
      if (end == infinity || axes.attained[side] == infinity) continue;
      excess += end - axes.attained[side];
      effect += system_.rounding_effect(axes.solutions[side]);
      const Contributions own = contributions_to(axes.solutions[side]);
      total = {total.noise + own.noise, total.rounding + own.rounding};
    }
    // About what the width would be if the rows bounded this parameter as they do the others.
    const double usual =
        system_.program().usual_offset() * norm(frame().to_frame(axes.directions[2 * j]));
    const double width = axes.attained_width(j) < infinity ? axes.attained_width(j) : usual;
    excess = std::abs(excess);
    if (excess > exact_excess * width && excess > rounding_allowance * effect) hull.exact = false;
    const double rounding = excess + total.rounding;
    if (total.noise > idle_noise_share * usual &&
        rounding > trifling_rounding * std::max(total.noise, width)) {
      hull.rounding_share =
          std::max(hull.rounding_share, rounding / std::max(width + excess, rounding));
    }
  }
  hull.exact = hull.exact && hull.rounding_share == 0;
}

const Hull& ConvexRegion::hull() {
  if (hull_) return *hull_;
  const StandardArithmetic standard;
  std::vector<LpSolution> solutions;
  find_head_start(solutions);
  Hull found = bound_axes(solutions);
  if (!hullfit::is_empty(found.bounds)) {
    enclosure_ = found.bounds;
    found.exact = found.exact && premises_->within_prior_set(found.points);
  }
  return hull_.emplace(std::move(found));
}

}  // namespace hullfit::solve
