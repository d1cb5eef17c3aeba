#include "dual_simplex.hpp"

#include <hullfit/solve/arithmetic.hpp>

namespace hullfit::solve {
namespace {

// Rows and the objective have unit length, so the tolerances are relative. They decide when the
// search stops; bounds are proved afterwards, from the multipliers.

/// A violation below this share of the corner's size is the rounding of one dot product.
constexpr double feasibility_tolerance = 4e-15;
/// A multiplier below this share of the largest is rounding, and bears no load.
constexpr double multiplier_tolerance = 1e-13;
/// How far a step may take a multiplier below zero: little enough that it stays rounding.
constexpr double harris_slack = multiplier_tolerance / 16;
/// A recomputed multiplier this far below zero shows that the basis no longer bounds the optimum.
constexpr double lost_multiplier = 1e-9;
/// A pivot below this share of the largest would leave the inverse with too few digits.
constexpr double pivot_tolerance = 1e-12;
/// A basis whose best pivot is below this is singular to working precision.
constexpr double singular_pivot = 1e-15;
/// Covers a division and a product, so that the row which sets the step passes its own test.
constexpr double ratio_rounding = 1e-15;
/// A wall leaves the basis before a row unless its pivot is this many times smaller.
constexpr double wall_preference = 100;

/// The walls start near, in usual offsets, since a far corner has a large rounding.
constexpr double first_reach = 64;
constexpr double reach_growth = 1024;
/// At this many usual offsets a corner keeps about five digits of a usual row, so the walls stop…
constexpr double last_reach = 1e11;
/// …once they are also this many times farther than the farthest row.
constexpr double last_reach_past_rows = 1e3;

/// Updates of the inverse before it is computed afresh, which sheds their rounding.
constexpr std::size_t most_updates(std::size_t n) { return 4 * n + 20; }
/// A run usually takes a few pivots for each variable, so one this long is probably a cycle.
constexpr std::size_t cycle_suspected(std::size_t n) { return 20 * n + 50; }
/// Each round loosens the feasibility tolerance, and after the last the run has stalled.
constexpr std::size_t pivots_per_round(std::size_t n) { return 60 * n + 200; }
constexpr std::size_t most_rounds = 5;
/// One sifting takes a candidate from each of so many stretches of rows.
constexpr std::size_t stretch_count(std::size_t n) { return 4 * n + 8; }

constexpr std::size_t panels_for(std::size_t rows) { return (rows + panel_rows - 1) / panel_rows; }

/// A repeatable number from 1 to 97 with no pattern in either argument.
double scrambled(std::size_t pivots, std::size_t slot) {
  return static_cast<double>(1 + (pivots * 2654435761U + slot * 40503U) % 97);
}

double largest_size(std::span<const double> values) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

}  // namespace

DualSimplex::DualSimplex(const LinearProgram& program, VectorView objective)
    : program_(program),
      n_(program.variable_count()),
      stride_(panels_for(n_) * panel_rows),
      objective_length_(norm(objective)),
      usual_offset_(program.usual_offset()),
      reach_(first_reach * usual_offset_),
      storage_((n_ + 4) * stride_) {
  const std::span<double> storage(storage_);
  inverse_ = storage.first(n_ * stride_);
  objective_ = storage.subspan(n_ * stride_, n_);
  multipliers_ = storage.subspan((n_ + 1) * stride_, n_);
  entering_ = storage.subspan((n_ + 2) * stride_, n_);
  corner_ = storage.subspan((n_ + 3) * stride_, n_);
  if (objective_length_ == 0) objective_length_ = 1;
  for (std::size_t j = 0; j < n_; ++j) objective_[j] = objective[j] / objective_length_;
}

std::ptrdiff_t DualSimplex::wall(std::size_t variable, bool upper) {
  return -1 - static_cast<std::ptrdiff_t>(2 * variable + (upper ? 0 : 1));
}

double DualSimplex::excess(std::size_t row) const {
  const double* entries = program_.packed(row);
  double sum = -entries[n_ * panel_rows];
  for (std::size_t j = 0; j < n_; ++j) sum += entries[j * panel_rows] * corner_[j];
  return sum;
}

// Gauss-Jordan elimination with partial pivoting; it reorders the basis.
bool DualSimplex::factorize() {
  constexpr std::ptrdiff_t vacant = PTRDIFF_MAX;
  std::vector<std::ptrdiff_t> members(n_, vacant);
  members.swap(basis_);
  std::fill(inverse_.begin(), inverse_.end(), 0);
  for (std::size_t j = 0; j < n_; ++j) inverse_[j * stride_ + j] = 1;
  for (const std::ptrdiff_t member : members) {
    if (!is_wall(member)) continue;
    const auto variable = static_cast<std::size_t>(-1 - member) / 2;
    basis_[variable] = member;
    if (member != wall(variable, true)) inverse_[variable * stride_ + variable] = -1;
  }
  for (const std::ptrdiff_t member : members) {
    if (is_wall(member)) continue;
    const auto row = static_cast<std::size_t>(member);
    if (row >= program_.row_count() || !program_.is_on(row)) return false;
    kernels_.combine(inverse_.data(), n_, stride_, program_.packed(row), panel_rows,
                     entering_.data());
    std::size_t slot = 0;
    double largest = 0;
    for (std::size_t k = 0; k < n_; ++k) {
      if (basis_[k] != vacant || std::abs(entering_[k]) <= largest) continue;
      largest = std::abs(entering_[k]);
      slot = k;
    }
    if (largest < singular_pivot) return false;
    kernels_.eliminate(inverse_.data(), n_, stride_, entering_.data(), slot);
    basis_[slot] = member;
  }
  return true;
}

// Solves for the corner, then corrects it once: an explicit inverse alone is not backward stable.
void DualSimplex::place_corner() {
  std::fill(corner_.begin(), corner_.end(), 0);
  for (int pass = 0;; ++pass) {
    corner_error_ = 0;
    for (std::size_t k = 0; k < n_; ++k) {
      if (is_wall(basis_[k])) {
        entering_[k] = pass == 0 ? reach_ : 0;
      } else {
        entering_[k] = -excess(static_cast<std::size_t>(basis_[k]));
        corner_error_ = std::max(corner_error_, std::abs(entering_[k]));
      }
    }
    if (pass == 2) return;
    for (std::size_t j = 0; j < n_; ++j) {
      corner_[j] += dot(inverse_.subspan(j * stride_, n_), entering_);
    }
  }
}

bool DualSimplex::refresh() {
  if (!factorize()) return false;
  updates_ = 0;
  place_corner();
  kernels_.combine(inverse_.data(), n_, stride_, objective_.data(), 1, multipliers_.data());
  const double least_allowed = -lost_multiplier * std::max(1.0, largest_size(multipliers_));
  for (double& multiplier : multipliers_) {
    if (!(multiplier >= least_allowed)) return false;
    multiplier = std::max(multiplier, 0.0);
  }
  return std::isfinite(corner_error_);
}

bool DualSimplex::leans_on_wall(std::span<const double> weights, double sign) const {
  const double noise = multiplier_tolerance * std::max(1.0, largest_size(weights));
  for (std::size_t k = 0; k < n_; ++k) {
    if (is_wall(basis_[k]) && sign * weights[k] > noise) return true;
  }
  return false;
}

bool DualSimplex::move_walls_out() {
  if (reach_ > last_reach * usual_offset_ &&
      reach_ > last_reach_past_rows * program_.largest_offset_)
    return false;
  reach_ *= reach_growth;
  place_corner();
  return true;
}

// Harris's ratio test: of the rows whose multipliers reach zero about first, take the largest
// pivot.
std::optional<std::size_t> DualSimplex::leaving_slot() const {
  const double least_pivot = pivot_tolerance * largest_size(entering_);
  double step = infinity;
  for (std::size_t k = 0; k < n_; ++k) {
    if (entering_[k] > least_pivot) {
      step = std::min(step, (multipliers_[k] + harris_slack) / entering_[k]);
    }
  }
  // Uneven preferences break a cycle among ties.
  const bool shuffle = pivots_ > cycle_suspected(n_);
  std::optional<std::size_t> slot;
  double best = 0;
  for (std::size_t k = 0; k < n_; ++k) {
    if (entering_[k] <= least_pivot || multipliers_[k] > step * entering_[k] * (1 + ratio_rounding))
      continue;
    double merit = entering_[k] * (is_wall(basis_[k]) ? wall_preference : 1);
    if (shuffle) merit *= scrambled(pivots_, k);
    if (merit <= best) continue;
    best = merit;
    slot = k;
  }
  return slot;
}

void DualSimplex::pivot(Violation violation, std::size_t slot) {
  const double step = multipliers_[slot] / entering_[slot];
  for (std::size_t k = 0; k < n_; ++k) {
    multipliers_[k] = std::max(multipliers_[k] - step * entering_[k], 0.0);
  }
  multipliers_[slot] = step;
  kernels_.eliminate(inverse_.data(), n_, stride_, entering_.data(), slot);
  for (std::size_t j = 0; j < n_; ++j)
    corner_[j] -= violation.amount * inverse_[j * stride_ + slot];
  basis_[slot] = static_cast<std::ptrdiff_t>(violation.row);
  corner_error_ = 0;
  ++pivots_;
  ++updates_;
}

LpSolution DualSimplex::finish(LpStatus status, std::optional<std::size_t> blocked_row) {
  LpSolution solution{.status = status,
                      .point = {corner_.begin(), corner_.end()},
                      .value = dot(objective_, corner_) * objective_length_,
                      .pivots = pivots_};
  if (status == LpStatus::unbounded) solution.value = infinity;
  solution.rows.reserve(n_ + 1);
  solution.multipliers.reserve(n_ + 1);
  const auto add = [&](std::size_t row, double multiplier) {
    solution.rows.push_back(row);
    solution.multipliers.push_back(multiplier / program_.lengths_[row]);
  };
  for (std::size_t k = 0; k < n_; ++k) {
    const double multiplier = blocked_row ? -entering_[k] : multipliers_[k] * objective_length_;
    if (!is_wall(basis_[k]) && multiplier > 0) add(static_cast<std::size_t>(basis_[k]), multiplier);
  }
  if (blocked_row) {
    add(*blocked_row, 1);
    solution.value = -infinity;
  }
  solution.basis = std::move(basis_);
  return solution;
}

// The corner's value bounds the optimum only if no wall holds it back.
bool DualSimplex::is_at_most(double cutoff) const {
  return dot(objective_, corner_) * objective_length_ <= cutoff && !leans_on_wall(multipliers_, 1);
}

std::size_t DualSimplex::worst_row(std::size_t first_panel, std::size_t end_panel) const {
  const std::size_t first = first_panel * panel_rows;
  return first + kernels_.most_violated(program_.packed(first), end_panel - first_panel, n_,
                                        corner_.data());
}

std::optional<DualSimplex::Violation> DualSimplex::worst_violation() {
  const std::size_t rows = program_.row_count();
  if (rows == 0) return std::nullopt;
  if (rows < least_sifted(n_)) return violation_of(worst_row(0, panels_for(rows)));
  const std::optional<Violation> violation = worst_candidate();
  return violation ? violation : sift();
}

std::optional<DualSimplex::Violation> DualSimplex::worst_candidate() const {
  if (candidates_.empty()) return std::nullopt;
  const std::size_t place = kernels_.most_violated(
      candidate_panels_.data(), panels_for(candidates_.size()), n_, corner_.data());
  return violation_of(candidates_[std::min(place, candidates_.size() - 1)]);
}

std::optional<DualSimplex::Violation> DualSimplex::sift() {
  const std::size_t panel_count = panels_for(program_.row_count());
  const std::size_t stretch = panel_count / stretch_count(n_) + 1;
  std::optional<Violation> worst;
  for (std::size_t first = 0; first < panel_count; first += stretch) {
    const auto violation = violation_of(worst_row(first, std::min(first + stretch, panel_count)));
    if (!violation) continue;
    if (!worst || violation->amount > worst->amount) worst = violation;
    const std::size_t slot = candidates_.size() % panel_rows;
    if (slot == 0) {
      candidate_panels_.resize(candidate_panels_.size() + n_ * panel_rows, 0);
      candidate_panels_.resize(candidate_panels_.size() + panel_rows, no_limit);
    }
    double* copy = &candidate_panels_[candidate_panels_.size() - (n_ + 1) * panel_rows + slot];
    const double* entries = program_.packed(violation->row);
    for (std::size_t j = 0; j <= n_; ++j) copy[j * panel_rows] = entries[j * panel_rows];
    candidates_.push_back(violation->row);
  }
  return worst;
}

std::optional<DualSimplex::Violation> DualSimplex::violation_of(std::size_t row) const {
  const double amount = excess(row);
  // Rounding can keep two rows trading places; a tolerance 16 times looser in each round then lets
  // the run end.
  const auto looseness =
      static_cast<double>(std::size_t{1} << (4 * (pivots_ / pivots_per_round(n_))));
  const double rounding = feasibility_tolerance * largest_size(corner_) + 2 * corner_error_;
  if (amount > looseness * rounding) return Violation{row, amount};
  return std::nullopt;
}

bool DualSimplex::bring_in(Violation violation) {
  kernels_.combine(inverse_.data(), n_, stride_, program_.packed(violation.row), panel_rows,
                   entering_.data());
  const std::optional<std::size_t> slot = leaving_slot();
  if (slot) pivot(violation, *slot);
  return slot.has_value();
}

std::optional<LpSolution> DualSimplex::verdict(std::optional<Violation> blocked) {
  if (blocked) {
    // No entry of `entering_` is positive: the row and the basis add up to 0 ≤ a negative number.
    // That says nothing of the program while a wall is part of the sum.
    if (leans_on_wall(entering_, -1) && move_walls_out()) return std::nullopt;
    return finish(LpStatus::infeasible, blocked->row);
  }
  if (!leans_on_wall(multipliers_, 1)) return finish(LpStatus::optimal);
  if (move_walls_out()) return std::nullopt;
  return finish(LpStatus::unbounded);
}

std::optional<LpSolution> DualSimplex::run(const std::vector<std::ptrdiff_t>& start,
                                           double cutoff) {
  basis_ = start;
  basis_.reserve(n_);
  while (basis_.size() < n_) basis_.push_back(wall(basis_.size(), objective_[basis_.size()] >= 0));
  if (!refresh()) return std::nullopt;

  while (pivots_ < most_rounds * pivots_per_round(n_)) {
    if (is_at_most(cutoff)) return finish(LpStatus::cut_off);
    const std::optional<Violation> violation = worst_violation();
    if (violation && updates_ < most_updates(n_) && bring_in(*violation)) continue;
    // Every other verdict is drawn from a fresh factorisation.
    if (updates_ > 0) {
      if (!refresh()) return std::nullopt;
    } else if (auto solution = verdict(violation)) {
      return solution;
    }
  }
  return std::nullopt;
}

}  // namespace hullfit::solve
