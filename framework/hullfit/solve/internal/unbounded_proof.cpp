// A dual proof leaves a tiny multiple of θ over, which only a finite box can absorb. These are the
// ways to such a box when the region itself has none: cutting across its free directions, and
// keeping only the cap beyond the bound in question.

#include <hullfit/expression/null_space.hpp>
#include <hullfit/solve/free_directions.hpp>

#include "proof.hpp"

namespace hullfit::solve {
namespace {

/// A cap costs up to 4n LPs for each bound, so with more parameters the bound is left infinite.
constexpr std::size_t most_capped_parameters = 40;

/// A multiplier below this share of the largest, for rows of unit length, is the solver's rounding.
/// Leaving its row out gives another valid sum, with fewer rows that must keep a direction free.
constexpr double idle_multiplier_share = 1e-13;

bool is_unchanged_along(const Constraint& constraint, const Box& direction) {
  for (std::size_t j = 0; j < direction.size(); ++j) {
    if (constraint.spread[j] != 0 && direction[j] != Interval{0, 0}) return false;
  }
  return is_orthogonal(constraint.normal, direction);
}

/// Combinations of the directions along which none of the constraints changes.
std::vector<Box> unchanging_part(const std::vector<Box>& directions,
                                 const std::vector<const Constraint*>& constraints) {
  Matrix exact;
  std::vector<Box> kept;
  for (const Box& direction : directions) {
    const auto is_unchanged = [&](const Constraint* each) {
      return is_unchanged_along(*each, direction);
    };
    if (std::all_of(constraints.begin(), constraints.end(), is_unchanged)) {
      kept.push_back(direction);
    } else if (std::optional<Vector> entries = as_point(direction)) {
      exact.push_back(std::move(*entries));
    }
  }
  if (exact.empty()) return kept;
  const auto entry = [&](std::size_t i, std::size_t j) {
    return constraints[i]->spread[j] == 0 ? expression::Exact(constraints[i]->normal[j])
                                          : expression::Exact::unknown(std::to_string(j), {});
  };
  for (Box& each : expression::null_space({constraints.size(), exact.front().size(), entry}, exact))
    kept.push_back(std::move(each));
  return kept;
}

}  // namespace

bool Section::keeps(VectorView normal) const {
  return std::all_of(free_directions.begin(), free_directions.end(),
                     [&](const Box& direction) { return is_orthogonal(normal, direction); });
}

Box Section::bounds() const {
  Box result = box;
  for (std::size_t j = 0; j < box.size() && !is_empty(box); ++j) {
    if (!keeps(unit_vector(box.size(), j))) result[j] = {};
  }
  return result;
}

// Moving along the free directions until each pivot is zero changes none of the constraints taken.
std::optional<Section> ConstraintSystem::section_of(const std::vector<std::size_t>& needed,
                                                    const Constraint* cap, const Box& enclosure,
                                                    Candidates candidates) const {
  const std::size_t n = enclosure.size();
  const auto is_known_free = [&](const Constraint& each) {
    return each.is_row && candidates == Candidates::null_directions;
  };
  std::vector<const Constraint*> binding;
  if (cap != nullptr) binding.push_back(cap);
  for (const std::size_t i : needed) {
    if (!is_known_free(constraints_[i])) binding.push_back(&constraints_[i]);
  }
  Section section{unchanging_part(
      candidates == Candidates::null_directions ? frame_->null_directions : as_boxes(identity(n)),
      binding)};
  const auto pivots = pivots_of(section.free_directions);
  if (!pivots) return std::nullopt;

  ConstraintSystem cut(*frame_);
  if (cap != nullptr) cut.add(*cap);
  for (std::size_t i = 0; i < constraints_.size(); ++i) {
    const Constraint& each = constraints_[i];
    const auto is_unchanged = [&](const Box& free) { return is_unchanged_along(each, free); };
    if (is_on_[i] && (is_known_free(each) || std::count(needed.begin(), needed.end(), i) > 0 ||
                      std::ranges::all_of(section.free_directions, is_unchanged))) {
      cut.add(each);
    }
  }
  Box limits(n);
  for (std::size_t j = 0; j < n; ++j) {
    if (section.keeps(unit_vector(n, j))) limits[j] = enclosure[j];
  }
  for (const std::size_t pivot : *pivots) limits[pivot] = {0, 0};
  for (const Halfspace& side : box_sides(limits)) cut.add(side);
  const std::optional<Box> box = cut.enclosure();
  if (!box) return std::nullopt;
  section.box = intersect(*box, limits);
  return section;
}

const std::optional<Section>& ConstraintSystem::section() const {
  if (section_) return *section_;
  std::vector<std::size_t> all;
  bool has_rows = false;
  for (std::size_t i = 0; i < constraints_.size(); ++i) {
    if (is_on_[i]) all.push_back(i);
    has_rows = has_rows || constraints_[i].is_row;
  }
  return section_.emplace(
      section_of(all, nullptr, Box(frame_->origin.size()),
                 has_rows ? Candidates::null_directions : Candidates::all_directions));
}

std::optional<Section> ConstraintSystem::section_under(const LpSolution& solution,
                                                       const Constraint* cap,
                                                       const Box& enclosure) const {
  if (enclosure.size() > most_capped_parameters) return std::nullopt;
  if (auto found = section_of(solution.rows, cap, enclosure, Candidates::null_directions))
    return found;
  return section_of(solution.rows, cap, enclosure, Candidates::all_directions);
}

LpSolution ConstraintSystem::without_idle_rows(LpSolution solution) const {
  Vector weights;
  for (std::size_t i = 0; i < solution.rows.size(); ++i)
    weights.push_back(solution.multipliers[i] * norm(program_.row(solution.rows[i]).normal));
  const double largest = weights.empty() ? 0 : *std::max_element(weights.begin(), weights.end());
  // An infeasible solution's last row stays, since it fixes the scale.
  if (solution.status == LpStatus::infeasible && !weights.empty()) weights.pop_back();
  for (std::size_t i = weights.size(); i-- > 0;) {
    if (weights[i] == 0 || weights[i] >= idle_multiplier_share * largest) continue;
    solution.rows.erase(solution.rows.begin() + static_cast<std::ptrdiff_t>(i));
    solution.multipliers.erase(solution.multipliers.begin() + static_cast<std::ptrdiff_t>(i));
  }
  return solution;
}

double ConstraintSystem::bound(const LpSolution& solution, VectorView direction,
                               const Box& enclosure) const {
  if (solution.status == LpStatus::unbounded) return infinity;
  const double plain = upper_bound(consequence(solution), direction, enclosure);
  if (plain < infinity) return plain;
  const LpSolution lean = without_idle_rows(solution);
  const Consequence sum = refined_consequence(lean, direction);
  if (const std::optional<Section>& whole = section()) {
    if (!whole->keeps(direction)) return infinity;
    return is_empty(whole->box) ? -infinity : upper_bound(sum, direction, whole->box);
  }
  // A θ either has direction·θ ≤ level, or lies in the cap, which is as a rule bounded.
  const double level = round_down(sum.offset);
  if (!std::isfinite(level)) return infinity;
  const Constraint cap{scaled(direction, -1), -level, Vector(direction.size())};
  const std::optional<Section> beyond = section_under(lean, &cap, enclosure);
  if (!beyond) return infinity;
  return is_empty(beyond->box) ? level : std::max(level, upper_bound(sum, direction, beyond->box));
}

bool ConstraintSystem::proves_empty(const LpSolution& solution, const Box& enclosure) const {
  if (refutes(solution, enclosure)) return true;
  if (const std::optional<Section>& whole = section()) {
    return refutes(solution,
                   whole->free_directions.empty() ? intersect(whole->box, enclosure) : whole->box);
  }
  const LpSolution lean = without_idle_rows(solution);
  const std::optional<Section> own = section_under(lean, nullptr, enclosure);
  return own && refutes(lean, own->box);
}

}  // namespace hullfit::solve
