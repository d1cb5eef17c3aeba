#include "constrained_fit.hpp"

#include <array>
#include <hullfit/solve/linear_constraints.hpp>
#include <set>

#include "least_distance.hpp"
#include "separator.hpp"

namespace hullfit::analysis {
namespace {

/// How many roundings to stay inside each constraint, where there is room.
constexpr double usual_inset = 16;
/// A flat set has none. It is found with this much slack, and reached from there: exactly, or for
/// strips that only touch as typed, within rounding.
constexpr double loose_inset = -64;
constexpr std::array finishing_insets{0.0, -0.5};
/// A free axis costs nothing, but a nearest point needs some cost. Stretching the axis this much
/// leaves 10⁻¹² of the usual.
constexpr double free_axis_stretch = 1e6;
/// Tangents never quite reach a curved set, so each is moved in by a share of the set's width that
/// starts at this and doubles.
constexpr double first_cut_inset = 1e-8;

constexpr std::size_t most_rounds(std::size_t n) { return 20 * n + 100; }
/// Near misses are taken too, so that a long record seldom needs a second scan.
constexpr std::size_t rows_per_scan(std::size_t n) { return 50 * n; }

class Attempt {
 public:
  Attempt(const Demands& demands, const solve::Frame& frame, double inset, const Context& context)
      : demands_(demands),
        frame_(frame),
        inset_(inset),
        context_(context),
        n_(demands.box.size()),
        program_(n_),
        fit_{clamped(frame.origin, demands.box)},
        box_sides_(solve::box_sides(demands.box)) {
    for (const Halfspace& halfspace : demands.halfspaces) add(halfspace);
  }

  ConstrainedFit run() {
    for (std::size_t round = 0; round < most_rounds(n_); ++round) {
      context_.check_cancelled();
      is_stuck_ = !program_.solve();
      if (is_stuck_) break;
      const Vector coordinates = program_.point();
      const Vector point = frame_.to_parameters(coordinates);
      if (cut_by_box(point)) continue;
      fit_.point = clamped(point, demands_.box);
      fit_.cost = solve::dot(coordinates, coordinates);
      if (demands_.rows != nullptr && cut_by_rows(*demands_.rows)) continue;
      if (misses(demands_.set)) {
        if (demands_.guide != nullptr ? cut_by_rows(*demands_.guide) : cut_by_set()) continue;
      } else if (misses(demands_.curved_prior)) {
        if (cut_by_support(*demands_.curved_prior, prior_separator_)) continue;
      } else {
        fit_.meets_demands = true;
      }
      break;
    }
    return fit_;
  }

  /// Whether the constraints seem to have no common point.
  bool is_stuck() const { return is_stuck_; }
  bool used_support() const { return cut_inset_ > first_cut_inset; }

 private:
  bool misses(const Set* set) const { return set != nullptr && !set->contains(fit_.point); }

  /// `offset_size` is that of the numbers from which the offset was summed.
  Halfspace inset_side(const Halfspace& halfspace, double offset_size) const {
    const auto terms =
        static_cast<double>(std::max(solve::wide_dot(halfspace.normal, fit_.point).size,
                                     solve::wide_dot(halfspace.normal, frame_.origin).size));
    Halfspace side = frame_.to_frame(halfspace);
    side.offset -= inset_ * (solve::double_error(n_) * terms + unit_roundoff * offset_size);
    return side;
  }

  void add(const Halfspace& halfspace) { program_.add(inset_side(halfspace, 0)); }

  bool cut_by_box(const Vector& point) {
    return std::erase_if(box_sides_, [&](const Halfspace& side) {
             const bool cuts = solve::dot(side.normal, point) > side.offset;
             if (cuts) program_.add(frame_.to_frame(side));
             return cuts;
           }) > 0;
  }

  /// False if the point breaks no row that is new.
  bool cut_by_rows(const Problem& problem) {
    solve::Strips strips = solve::Strips::of(problem);
    strips.spreads = problem.regressor_bounds();
    solve::Probe probe{fit_.point, {}};
    for (std::size_t j = 0; j < strips.spreads.size(); ++j)
      probe.levels.push_back(demands_.signs[j] * fit_.point[j]);
    const Vector coordinates = program_.point();
    std::size_t cuts = 0;
    const auto take = [&](std::size_t row, bool if_it_holds) {
      const double sign = strips.residual(row, fit_.point) < 0 ? 1 : -1;
      Vector normal = solve::scaled(problem.regressor_row(row), sign);
      for (std::size_t j = 0; j < strips.spreads.size(); ++j)
        normal[j] -= strips.spreads[j][row] * demands_.signs[j];
      const double output = strips.outputs[row];
      const Halfspace side = inset_side({std::move(normal), sign * output + strips.bound[row]},
                                        std::abs(output) + strips.bound[row]);
      const bool holds = solve::wide_dot(side.normal, coordinates).value <= side.offset;
      if ((holds && !if_it_holds) ||
          !present_.emplace(&problem == demands_.rows, row, sign > 0).second)
        return;
      program_.add(side);
      cuts += holds ? 0 : 1;
    };
    const auto worst = solve::worst_rows(strips, {probe}, rows_per_scan(n_), context_);
    for (const solve::RowExcess each : worst.front()) take(each.row, true);
    if (cuts > 0) return true;
    // That list has one of each few neighbours, which may hide a row that ties with it.
    for (const std::size_t row :
         solve::broken_rows(strips, probe, -solve::double_error(n_), context_)) {
      if (cuts < n_) take(row, false);
    }
    return cuts > 0;
  }

  std::optional<Halfspace> cut_by_support(const Set& set, std::optional<Separator>& separator) {
    if (!separator) separator.emplace(set, frame_);
    std::optional<Halfspace> cut = separator->separate(program_.point());
    if (!cut) return cut;
    const double width = cut->offset + set.support(solve::scaled(cut->normal, -1));
    add({cut->normal, cut->offset - (width < infinity ? cut_inset_ * width : 0)});
    cut_inset_ *= 2;
    return cut;
  }

  bool cut_by_set() {
    const std::optional<Halfspace> cut = cut_by_support(*demands_.set, set_separator_);
    if (cut) fit_.cuts.push_back(*cut);
    return cut.has_value();
  }

  const Demands& demands_;
  const solve::Frame& frame_;
  double inset_;
  const Context& context_;
  std::size_t n_;
  LeastDistance program_;
  ConstrainedFit fit_;
  /// Those not yet taken.
  std::vector<Halfspace> box_sides_;
  /// Of each side taken: whether it is of `rows`, its row, and whether it is the upper one.
  std::set<std::tuple<bool, std::size_t, bool>> present_;
  std::optional<Separator> set_separator_;
  std::optional<Separator> prior_separator_;
  double cut_inset_ = first_cut_inset;
  bool is_stuck_ = false;
};

}  // namespace

Demands Demands::within(Box box, const Problem& problem) {
  Demands demands{std::move(box)};
  if (problem.prior_set()) {
    Polyhedron outer = problem.prior_set()->polyhedron();
    demands.halfspaces = std::move(outer.halfspaces);
    if (!outer.exact) demands.curved_prior = problem.prior_set().get();
  }
  for (solve::RoundedHalfspace& side : solve::constraint_sides(problem))
    demands.halfspaces.push_back(std::move(side.nominal));
  return demands;
}

ConstrainedFit fit_within(const Demands& demands, solve::Frame frame, const Context& context) {
  for (std::size_t k = frame.rank; k < frame.axes.size(); ++k)
    frame.axes[k] = solve::scaled(frame.axes[k], free_axis_stretch);
  Attempt usual(demands, frame, usual_inset, context);
  ConstrainedFit fit = usual.run();
  // Cuts by support are too coarse for a few roundings to matter.
  if (fit.meets_demands || usual.used_support()) return fit;
  Attempt loose(demands, frame, loose_inset, context);
  fit = loose.run();
  if (loose.is_stuck() || loose.used_support()) return fit;
  // From so near, the frame adds no rounding of its own.
  frame.origin = fit.point;
  for (const double inset : finishing_insets) {
    const ConstrainedFit finished = Attempt(demands, frame, inset, context).run();
    if (finished.meets_demands) return {finished.point, true, fit.cost};
  }
  return fit;
}

Vector between(VectorView from, VectorView to, double share) {
  Vector point(from.begin(), from.end());
  for (std::size_t j = 0; j < point.size(); ++j) point[j] += share * (to[j] - from[j]);
  return point;
}

Vector clamped(Vector point, const Box& box) {
  for (std::size_t j = 0; j < point.size(); ++j)
    point[j] = std::clamp(std::isfinite(point[j]) ? point[j] : 0, box[j].lower, box[j].upper);
  return point;
}

Vector signs_of(VectorView point) {
  Vector signs;
  for (const double entry : point) signs.push_back(entry < 0 ? -1 : 1);
  return signs;
}

}  // namespace hullfit::analysis
