#include "sample_program.hpp"

#include <stdexcept>

namespace hullfit::solve {
namespace {

/// No point breaks a row with this bound, and the scan's arithmetic on it stays finite.
constexpr double unreachable_bound = 1e150;
/// An inner row gives up this share of its bound, well above the LP's tolerance, and this many
/// times its rounding.
constexpr double inner_margin = 1e-9;
constexpr double inner_roundings = 8;

}  // namespace

SampleProgram::SampleProgram(const Premises& premises, const Scope& scope, Rows rows)
    : premises_(premises),
      scope_(scope),
      rows_(rows),
      system_(premises.frame),
      scanned_bounds_(std::make_shared<Vector>(premises.strips.size())),
      scanned_(premises.strips) {
  const std::size_t n = premises.dimension();
  for (const Halfspace& side : box_sides(scope.limits)) system_.add(side);
  for (const Halfspace& cut : scope.cuts) system_.add(cut);
  for (const Constraint& each : premises.halfspaces) add(each, 0);
  first_row_ = system_.constraints().size();
  scope_program_ = system_.program();
  for (std::size_t row = 0; row < scanned_.size(); ++row)
    (*scanned_bounds_)[row] = premises.strips.bound[row];
  scanned_.bound = Column({scanned_bounds_, scanned_bounds_->data()}, scanned_.size());
  for (const std::size_t sample : spread_sample(premises.sample_count(), 4 * n + 8))
    take_up(sample);
}

void SampleProgram::add(Constraint constraint, double room) {
  if (rows_ == Rows::inner) {
    const Vector& origin = premises_.frame.origin;
    const Wide rounding = constraint.widening + wide_dot(constraint.spread, origin).size +
                          2 * unit_roundoff * wide_dot(constraint.normal, origin).size;
    constraint.offset -= static_cast<double>(inner_margin * room + inner_roundings * rounding);
  }
  system_.add(std::move(constraint));
}

void SampleProgram::hide_from_scans(std::size_t sample, bool hidden) {
  const std::size_t m = premises_.output_count;
  for (std::size_t row = sample * m; row < (sample + 1) * m; ++row)
    (*scanned_bounds_)[row] = hidden ? unreachable_bound : premises_.strips.bound[row];
}

void SampleProgram::take_up(std::size_t sample) {
  if (!first_constraint_of_.try_emplace(sample, system_.constraints().size()).second) return;
  const std::size_t m = premises_.output_count;
  const Vector sizes = premises_.levels_at(premises_.frame.origin);
  for (std::size_t row = sample * m; row < (sample + 1) * m; ++row) {
    for (const bool upper : {true, false})
      add(premises_.constraint(row, upper, scope_.chords), premises_.strips.allowance(row, sizes));
  }
  taken_.push_back(sample);
  hide_from_scans(sample, true);
}

void SampleProgram::set_aside(std::size_t sample, bool aside) {
  const auto found = first_constraint_of_.find(sample);
  if (found == first_constraint_of_.end()) return hide_from_scans(sample, aside);
  for (std::size_t i = 0; i < 2 * premises_.output_count; ++i)
    system_.switch_constraint(found->second + i, !aside);
}

Probe SampleProgram::probe_at(Vector point) const {
  return premises_.probe_at(std::move(point), scope_.chords);
}

double SampleProgram::excess(std::size_t sample, const Probe& probe) const {
  const std::size_t m = premises_.output_count;
  double worst = -infinity;
  for (std::size_t row = sample * m; row < (sample + 1) * m; ++row) {
    worst = std::max(worst, std::abs(premises_.strips.residual(row, probe.parameters)) -
                                premises_.strips.allowance(row, probe.levels));
  }
  return worst;
}

// Near misses come along, since the next solutions are likely to break them.
bool SampleProgram::take_up_broken(const LpSolution& solution) {
  if (taken_.size() == premises_.sample_count()) return false;
  const std::vector<RowExcess> worst = worst_rows(scanned_, {probe_at(point_of(solution))},
                                                  2 * premises_.dimension(), premises_.context)[0];
  if (worst.empty() || worst.front().excess <= 0) return false;
  const std::size_t before = taken_.size();
  for (const RowExcess each : worst) {
    if ((*scanned_bounds_)[each.row] != unreachable_bound)
      take_up(each.row / premises_.output_count);
  }
  return taken_.size() > before;
}

LpSolution SampleProgram::maximize(VectorView objective, bool thorough, const LpSolution* start) {
  ++solve_count_;
  premises_.context.check_cancelled();
  LpSolution solution = system_.program().maximize(objective, start);
  for (int relaxations = 0; relaxations < most_relaxations;) {
    if (solution.status != LpStatus::infeasible) {
      if (!thorough || !take_up_broken(solution)) return solution;
    } else if (rows_ == Rows::inner || proves_empty(solution)) {
      return solution;
    } else {
      has_missed_conflict_ = has_missed_conflict_ || system_.seems_empty(solution);
      system_.relax_past(solution);
      ++relaxations;
    }
    solution = system_.program().maximize(objective, &solution);
  }
  throw std::runtime_error("the problem is too ill-conditioned to tell whether its set is empty");
}

bool SampleProgram::proves_empty(const LpSolution& solution) const {
  return system_.proves_empty(solution, scope_.section ? scope_.section->box : scope_.enclosure);
}

LpSolution SampleProgram::with_fewer_samples(LpSolution solution, VectorView objective,
                                             double level) const {
  if (solution.value >= level) return solution;
  LinearProgram small = scope_program_;
  std::vector<std::size_t> originals = first_indices(first_row_);
  std::vector<std::pair<double, std::size_t>> lightest_first;
  for (std::size_t i = 0; i < solution.rows.size(); ++i) {
    if (solution.rows[i] < first_row_) continue;
    const Halfspace row = system_.program().row(solution.rows[i]);
    lightest_first.emplace_back(solution.multipliers[i] * norm(row.normal),
                                small.add_row(row.normal, row.offset));
    originals.push_back(solution.rows[i]);
  }
  std::sort(lightest_first.begin(), lightest_first.end());
  for (const auto& [weight, row] : lightest_first) {
    small.switch_row(row, false);
    LpSolution trial = small.maximize(objective, nullptr, level);
    for (std::size_t& each : trial.rows) each = originals[each];
    if (trial.value <= level && (trial.status != LpStatus::infeasible || proves_empty(trial))) {
      solution = std::move(trial);
    } else {
      small.switch_row(row, true);
    }
  }
  return solution;
}

double SampleProgram::bound(const LpSolution& solution, VectorView direction) const {
  if (solution.status == LpStatus::infeasible) return -infinity;
  if (!scope_.section) return system_.bound(solution, direction, scope_.enclosure);
  if (solution.status == LpStatus::unbounded || !scope_.section->keeps(direction)) return infinity;
  return upper_bound(system_.consequence(solution), direction, scope_.section->box);
}

SampleList SampleProgram::samples_of(const LpSolution& solution) const {
  std::vector<std::pair<double, std::size_t>> weighted;
  for (std::size_t i = 0; i < solution.rows.size(); ++i) {
    if (solution.rows[i] < first_row_) continue;
    const std::size_t sample =
        taken_[(solution.rows[i] - first_row_) / (2 * premises_.output_count)];
    const double bound = premises_.strips.bound[sample * premises_.output_count];
    weighted.emplace_back(-solution.multipliers[i] * (bound > 0 ? bound : 1), sample);
  }
  std::sort(weighted.begin(), weighted.end());
  SampleList samples;
  for (const auto& [weight, sample] : weighted) {
    if (std::count(samples.begin(), samples.end(), sample) == 0) samples.push_back(sample);
  }
  return samples;
}

}  // namespace hullfit::solve
