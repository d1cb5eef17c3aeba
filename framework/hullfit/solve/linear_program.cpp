#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/linear_program.hpp>
#include <hullfit/solve/simplex_attempt.hpp>
#include <stdexcept>

#include "internal/kernels.hpp"

namespace hullfit::solve {
namespace {

/// Rows are brought in to this distance, so that the walls beyond them stay far below `no_limit`.
constexpr double farthest_row = 1e200;

}  // namespace

LinearProgram::LinearProgram(std::size_t variable_count) : variable_count_(variable_count) {}

const double* LinearProgram::packed(std::size_t index) const {
  return &panels_[index / panel_rows * (variable_count_ + 1) * panel_rows + index % panel_rows];
}

double& LinearProgram::packed_offset(std::size_t index) {
  return panels_[static_cast<std::size_t>(packed(index) - panels_.data()) +
                 variable_count_ * panel_rows];
}

bool LinearProgram::is_on(std::size_t index) const {
  return packed(index)[variable_count_ * panel_rows] < no_limit;
}

std::size_t LinearProgram::add_row(VectorView normal, double offset) {
  double length = norm(normal);
  const std::size_t index = row_count();
  if (normal.size() != variable_count_ || !std::isfinite(length) || !std::isfinite(offset)) {
    throw std::invalid_argument(
        "a constraint has the wrong size, or numbers beyond a double's range");
  }
  if (index == most_lp_rows) throw std::length_error("a linear program has too many rows");
  if (index % panel_rows == 0) {
    panels_.resize(panels_.size() + variable_count_ * panel_rows, 0);
    panels_.resize(panels_.size() + panel_rows, no_limit);
  }
  const bool has_direction = length > 0;
  if (!has_direction) length = offset == 0 ? 1 : std::abs(offset) / usual_offset();
  const auto first = static_cast<std::size_t>(packed(index) - panels_.data());
  for (std::size_t j = 0; j < variable_count_; ++j) {
    panels_[first + j * panel_rows] = normal[j] / length;
  }
  const double distance = std::clamp(offset / length, -farthest_row, farthest_row);
  lengths_.push_back(length);
  offsets_.push_back(distance);
  switch_row(index, true);
  if (has_direction && distance != 0) {
    largest_offset_ = std::max(largest_offset_, std::abs(distance));
    exponent_sum_ += std::ilogb(distance);
    exponent_count_ += 1;
  }
  return index;
}

Halfspace LinearProgram::row(std::size_t index) const {
  Halfspace result{Vector(variable_count_), (offsets_[index] + relaxation_) * lengths_[index]};
  for (std::size_t j = 0; j < variable_count_; ++j) {
    result.normal[j] = packed(index)[j * panel_rows] * lengths_[index];
  }
  return result;
}

void LinearProgram::switch_row(std::size_t index, bool on) {
  packed_offset(index) = on ? offsets_[index] + relaxation_ : no_limit;
}

void LinearProgram::relax(double distance) {
  relaxation_ += distance;
  for (std::size_t index = 0; index < row_count(); ++index) switch_row(index, is_on(index));
}

double LinearProgram::usual_offset() const {
  return exponent_count_ == 0 ? 1
                              : std::ldexp(1.0, static_cast<int>(exponent_sum_ / exponent_count_));
}

LpSolution LinearProgram::maximize(VectorView objective, const LpSolution* start,
                                   double cutoff) const {
  if (objective.size() != variable_count_ || !std::isfinite(norm(objective))) {
    throw std::invalid_argument(
        "an objective has the wrong size, or numbers beyond a double's range");
  }
  if (auto solution = attempt_simplex(*this, objective, start, cutoff)) return std::move(*solution);
  return maximize_by_glpk(objective);
}

}  // namespace hullfit::solve
