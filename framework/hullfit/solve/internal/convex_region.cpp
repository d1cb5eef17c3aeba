// Bounds and support of a convex region.
#include "convex_region.hpp"

#include <stdexcept>

#include "row_generation.hpp"

namespace hullfit::solve {

ConvexRegion::ConvexRegion(std::shared_ptr<const Evidence> evidence, Box limits, Box enclosure,
                           const std::vector<std::size_t>& seeds)
    : evidence_(std::move(evidence)),
      limits_(std::move(limits)),
      enclosure_(intersect(std::move(enclosure), limits_)),
      system_(evidence_->frame) {
  bool rows_are_linear = true;
  for (const std::size_t j : evidence_->uncertain) {
    const Interval side = enclosure_[j];
    if (side == Interval{}) {
      rows_are_linear = false;
      continue;
    }
    chords_.push_back(chord_over(side));
    const Interval half_line = side.lower >= 0 ? Interval{0, infinity} : Interval{-infinity, 0};
    limits_[j] = intersect(limits_[j], straddles_zero(side) ? side : half_line);
  }
  for (const Halfspace& side : box_sides(limits_)) system_.add(side);
  for (const Halfspace& halfspace : evidence_->halfspaces) system_.add(halfspace);
  sources_.resize(system_.constraints().size(), not_a_row);
  if (!rows_are_linear) return;

  const std::size_t rows = evidence_->strips.size();
  const std::size_t n = limits_.size();
  const bool few = rows <= 32 + 4 * n;
  for (const std::size_t row :
       few || seeds.empty() ? spread_sample(rows, few ? rows : 2 * n) : seeds) {
    for (const bool upper : {true, false}) add_side(row, upper);
  }
  if (!few) pending_ = evidence_->strips;
}

bool ConvexRegion::add_side(std::size_t row, bool upper) {
  const std::size_t source = 2 * row + (upper ? 0 : 1);
  if (!present_.insert(source).second) return false;
  system_.add(evidence_->constraint(row, upper, chords_));
  sources_.push_back(source);
  return true;
}

Probe ConvexRegion::probe_at(Vector parameters) const {
  Probe probe{std::move(parameters), {}};
  for (std::size_t i = 0; i < chords_.size(); ++i) {
    const double value = probe.parameters[evidence_->uncertain[i]];
    probe.levels.push_back(chords_[i].slope * value + chords_[i].intercept);
  }
  return probe;
}

std::size_t ConvexRegion::pending_row(std::size_t index) const {
  return pending_rows_.empty() ? index : pending_rows_[index];
}

void ConvexRegion::restrict_to(std::vector<std::size_t> rows) {
  if (chords_.size() != evidence_->uncertain.size()) return;
  pending_ = evidence_->strips.select(rows);
  pending_rows_ = std::move(rows);
}

bool ConvexRegion::confirm_empty(const LpSolution& solution) {
  if (is_bounded(enclosure_) && system_.confirms_empty(solution, enclosure_)) {
    return emptiness_proved_ = true;
  }
  const Box box = intersect(system_.enclosure().value_or(enclosure_), enclosure_);
  if (!system_.confirms_empty(solution, box)) return false;
  emptiness_proved_ = is_bounded(box);
  return true;
}

bool ConvexRegion::optimize(const Matrix& objectives, std::vector<LpSolution>& solutions) {
  solutions.resize(objectives.size());
  const auto solve = [&](std::size_t i) {
    solutions[i] = system_.program().maximize(objectives[i], &solutions[i]);
  };
  const RowSource source{
      pending_, [&](VectorView point) { return probe_at(frame().to_parameters(point)); },
      [&](std::size_t index, bool upper) { return add_side(pending_row(index), upper); }};
  // A conflict that cannot be proved is rounding: the set is then taken to be just not empty.
  for (int attempt = 0; attempt < 200; ++attempt) {
    const LpSolution* conflict = generate_rows(solutions, solve, source, evidence_->context);
    if (conflict == nullptr) return true;
    if (confirm_empty(*conflict)) return false;
    system_.relax_past(*conflict);
  }
  throw std::runtime_error("the problem is too ill-conditioned to tell whether its set is empty");
}

double ConvexRegion::bound_from(const LpSolution& solution, VectorView direction,
                                const Box& box) const {
  if (solution.status == LpStatus::unbounded) return infinity;
  const Consequence consequence = system_.consequence(solution);
  if (is_bounded(box)) return upper_bound(consequence, direction, box);
  return upper_bound(consequence, direction,
                     finite_stand_in(box, frame().to_parameters(solution.point)));
}

Hull ConvexRegion::bound_axes(std::vector<LpSolution>& solutions) {
  const std::size_t n = limits_.size();
  const Matrix directions = axis_directions(n);
  Matrix objectives;
  for (const Vector& direction : directions) objectives.push_back(frame().to_frame(direction));
  Hull result{.bounds = Box(n, empty_interval), .certified = true, .exact = true};
  if (hullfit::is_empty(enclosure_) || hullfit::is_empty(limits_)) return result;
  if (!optimize(objectives, solutions)) {
    result.certified = emptiness_proved_;
    return result;
  }

  Vector attained;
  for (std::size_t side = 0; side < 2 * n; ++side) {
    attained.push_back(infinity);
    if (solutions[side].status != LpStatus::optimal) continue;
    result.points.push_back(frame().to_parameters(solutions[side].point));
    attained.back() = dot(directions[side], result.points.back());
    for (const std::size_t row : solutions[side].rows) {
      if (sources_[row] != not_a_row) result.rows.push_back(sources_[row] / 2);
    }
  }
  make_distinct(result.rows);

  // The second attempt, with refined multipliers, is for a proof that failed or came out loose.
  Box box = enclosure_;
  for (const bool careful : {false, true}) {
    if (result.points.size() < 2 * n) break;
    std::vector<Consequence> sides;
    sides.reserve(2 * n);
    for (std::size_t side = 0; side < 2 * n; ++side) {
      sides.push_back(careful ? system_.refined_consequence(solutions[side], directions[side])
                              : system_.consequence(solutions[side]));
    }
    box = intersect(enclose(sides).value_or(box), box);
    bool sharp = true;
    for (std::size_t j = 0; j < n; ++j) {
      sharp = sharp && box[j].width() <= (attained[2 * j] + attained[2 * j + 1]) * (1 + 1e-9);
    }
    if (sharp) break;
  }
  result.certified = is_bounded(box);
  if (hullfit::is_empty(box)) return result;

  for (std::size_t j = 0; j < n; ++j) {
    Interval side{-bound_from(solutions[2 * j + 1], directions[2 * j + 1], box),
                  bound_from(solutions[2 * j], directions[2 * j], box)};
    if (side.is_empty() && !result.certified) std::swap(side.lower, side.upper);
    result.bounds[j] = intersect(side, box[j]);
    if (!result.bounds[j].is_bounded() || result.points.size() < 2 * n) continue;
    const double width = attained[2 * j] + attained[2 * j + 1];
    const double gap = std::abs(result.bounds[j].width() - width);
    if (gap > 1e-6 * width &&
        gap > 16 * (system_.blur(solutions[2 * j]) + system_.blur(solutions[2 * j + 1]))) {
      result.exact = false;
    }
  }
  if (hullfit::is_empty(result.bounds)) result.bounds.assign(n, empty_interval);
  return result;
}

const Hull& ConvexRegion::hull() {
  if (hull_) return *hull_;
  std::vector<LpSolution> solutions;
  start_from_sample(solutions);
  Hull found = bound_axes(solutions);
  if (!hullfit::is_empty(found.bounds)) {
    enclosure_ = found.bounds;
    found.exact = found.exact && evidence_->within_prior_set(found.points);
  }
  return hull_.emplace(std::move(found));
}

bool ConvexRegion::escapes_unseen(VectorView direction, const Vector& objective) {
  const LinearProgram& program = system_.program();
  for (std::size_t k = frame().rank; k < objective.size(); ++k) {
    bool is_free = objective[k] != 0;
    for (std::size_t i = 0; is_free && i < program.row_count(); ++i)
      is_free = program.row(i).normal[k] == 0;
    if (is_free) return true;
  }
  // Bounded parameters add nothing to a way out, but their large terms can hide one.
  Vector open(direction.begin(), direction.end());
  for (std::size_t j = 0; j < open.size(); ++j) {
    if (enclosure_[j].is_bounded()) open[j] = 0;
  }
  if (norm(open) == 0 || std::equal(open.begin(), open.end(), direction.begin())) return false;
  std::vector<LpSolution> solutions;
  return optimize({frame().to_frame(open)}, solutions) &&
         solutions.front().status == LpStatus::unbounded;
}

double ConvexRegion::support(VectorView direction) {
  if (is_empty()) return -infinity;
  // Many queries repay the one-off work of finding the facets, after which none scans the data.
  if (++queries_ == 500) facets();
  const Vector objective = frame().to_frame(direction);
  std::vector<LpSolution> solutions;
  if (pending_.size() == 0) {
    solutions.push_back(facets_ && queries_ > 500 ? corners_.maximize(system_.program(), objective)
                                                  : system_.program().maximize(objective));
  }
  if (solutions.empty() || solutions.front().status == LpStatus::infeasible) {
    // The hull found a point, so a late proof of emptiness concerns a set that is all rounding.
    if (!optimize({objective}, solutions)) return box_support(enclosure_, direction);
  }
  const double over_box = box_support(enclosure_, direction);
  const double bound = std::min(bound_from(solutions.front(), direction, enclosure_), over_box);
  if (over_box == infinity && bound < infinity && escapes_unseen(direction, objective))
    return infinity;
  return bound;
}

bool ConvexRegion::contains(VectorView point) {
  const std::vector<Constraint>& known = system_.constraints();
  if (!std::all_of(known.begin(), known.end(),
                   [&](const Constraint& each) { return satisfies(each, point); })) {
    return false;
  }
  if (pending_.size() == 0) return true;
  const Probe probe = probe_at({point.begin(), point.end()});
  const std::vector<std::size_t> suspects = broken_rows(pending_, probe, 0, evidence_->context);
  return std::all_of(suspects.begin(), suspects.end(), [&](std::size_t index) {
    const bool upper = pending_.residual(index, point) < 0;
    return satisfies(evidence_->constraint(pending_row(index), upper, chords_), point);
  });
}

bool ConvexRegion::meets(const std::vector<Halfspace>& halfspaces) {
  if (is_empty()) return false;
  facets();
  ConstraintSystem joint = system_;
  for (const Halfspace& halfspace : halfspaces) {
    Vector spread;
    for (const double entry : halfspace.normal)
      spread.push_back(4 * unit_roundoff * std::abs(entry));
    joint.add(Constraint{halfspace.normal, halfspace.offset, std::move(spread)});
  }
  const LpSolution solution = joint.program().maximize(Vector(limits_.size(), 1), nullptr);
  return solution.status != LpStatus::infeasible || !joint.confirms_empty(solution, enclosure_);
}

}  // namespace hullfit::solve
