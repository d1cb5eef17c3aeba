#include "dual_simplex.hpp"

#include <hullfit/solve/arithmetic.hpp>

namespace hullfit::solve {
namespace {

/// Rows and the objective have unit length, so these are relative.
constexpr double feasibility_tolerance = 4e-15;
constexpr double multiplier_tolerance = 1e-13;
constexpr double pivot_tolerance = 1e-12;

double largest_size(std::span<const double> values) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

}  // namespace

DualSimplex::DualSimplex(const LinearProgram& program, VectorView objective)
    : program_(program),
      n_(program.variable_count()),
      stride_((n_ + panel_rows - 1) / panel_rows * panel_rows),
      objective_length_(norm(objective)),
      usual_offset_(program.usual_offset()),
      reach_(64 * usual_offset_),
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
    if (largest < 1e-15) return false;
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
  place_corner();
  kernels_.combine(inverse_.data(), n_, stride_, objective_.data(), 1, multipliers_.data());
  const double least_allowed = -1e-9 * std::max(1.0, largest_size(multipliers_));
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
  if (reach_ > 1e11 * usual_offset_ && reach_ > 1e3 * program_.largest_offset_) return false;
  reach_ *= 1024;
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
      step = std::min(step, (multipliers_[k] + multiplier_tolerance / 16) / entering_[k]);
    }
  }
  // A long run is probably a cycle among ties, which uneven preferences break.
  const bool shuffle = pivots_ > 20 * n_ + 50;
  std::optional<std::size_t> slot;
  double best = 0;
  for (std::size_t k = 0; k < n_; ++k) {
    if (entering_[k] <= least_pivot || multipliers_[k] > step * entering_[k] * (1 + 1e-15))
      continue;
    double merit = entering_[k] * (is_wall(basis_[k]) ? 100 : 1);
    if (shuffle) merit *= static_cast<double>(1 + (pivots_ * 2654435761U + k * 40503U) % 97);
    if (merit <= best) continue;
    best = merit;
    slot = k;
  }
  return slot;
}

void DualSimplex::pivot(std::size_t row, std::size_t slot, double violation) {
  const double step = multipliers_[slot] / entering_[slot];
  for (std::size_t k = 0; k < n_; ++k) {
    multipliers_[k] = std::max(multipliers_[k] - step * entering_[k], 0.0);
  }
  multipliers_[slot] = step;
  kernels_.eliminate(inverse_.data(), n_, stride_, entering_.data(), slot);
  for (std::size_t j = 0; j < n_; ++j) corner_[j] -= violation * inverse_[j * stride_ + slot];
  basis_[slot] = static_cast<std::ptrdiff_t>(row);
  ++pivots_;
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

std::optional<LpSolution> DualSimplex::run(const std::vector<std::ptrdiff_t>& start,
                                           double cutoff) {
  basis_ = start;
  basis_.reserve(n_);
  while (basis_.size() < n_) basis_.push_back(wall(basis_.size(), objective_[basis_.size()] >= 0));
  if (!refresh()) return std::nullopt;

  const std::size_t panel_count = (program_.row_count() + panel_rows - 1) / panel_rows;
  const std::size_t patience = 60 * n_ + 200;
  std::size_t refreshed_at = 0;
  while (pivots_ < 5 * patience) {
    if (dot(objective_, corner_) * objective_length_ <= cutoff && !leans_on_wall(multipliers_, 1)) {
      return finish(LpStatus::cut_off);
    }
    std::size_t row = 0;
    double violation = 0;
    if (panel_count > 0) {
      row = kernels_.most_violated(program_.panels_.data(), panel_count, n_, corner_.data());
      violation = excess(row);
    }
    // Rounding can keep two rows trading places; a looser tolerance then lets the run end.
    const auto looseness = static_cast<double>(std::size_t{1} << (4 * (pivots_ / patience)));
    const bool violated =
        violation > looseness * (feasibility_tolerance * largest_size(corner_) + 2 * corner_error_);
    if (violated && pivots_ < refreshed_at + 4 * n_ + 20) {
      kernels_.combine(inverse_.data(), n_, stride_, program_.packed(row), panel_rows,
                       entering_.data());
      if (const auto slot = leaving_slot()) {
        pivot(row, *slot, violation);
        corner_error_ = 0;
        continue;
      }
    }
    // Every verdict is drawn from a fresh factorisation.
    if (pivots_ > refreshed_at) {
      if (!refresh()) return std::nullopt;
      refreshed_at = pivots_;
    } else if (violated) {
      if (!leans_on_wall(entering_, -1) || !move_walls_out()) {
        return finish(LpStatus::infeasible, row);
      }
    } else if (!leans_on_wall(multipliers_, 1)) {
      return finish(LpStatus::optimal);
    } else if (!move_walls_out()) {
      return finish(LpStatus::unbounded);
    }
  }
  return std::nullopt;
}

}  // namespace hullfit::solve
