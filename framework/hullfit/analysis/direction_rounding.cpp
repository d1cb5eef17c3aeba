#include <hullfit/analysis/direction_rounding.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/free_directions.hpp>

namespace hullfit::analysis {
namespace {

/// Terms up to this size have a finite sum. A larger one is left to the set, as a spread.
constexpr double most_allowance = 1e300;

}  // namespace

DirectionRounding::DirectionRounding(const Set& set)
    : set_(set), roles_(set.dimension(), Role::unmoved), combination_sizes_(set.dimension()) {
  for (const Interval side : set.bounds()) sizes_.push_back(side.magnitude());
  const auto* offered = static_cast<const Matrix*>(set.extension(free_directions_extension));
  for (const Vector& direction : offered != nullptr ? *offered : Matrix()) {
    bool is_open = false;
    for (std::size_t j = 0; j < sizes_.size() && direction.size() == sizes_.size(); ++j)
      is_open = is_open || (direction[j] != 0 && sizes_[j] == infinity);
    if (is_open) free_directions_.push_back(direction);
  }
  const auto pivots = solve::pivots_of(solve::as_boxes(free_directions_));
  if (!pivots) free_directions_.clear();
  for (std::size_t k = 0; k < free_directions_.size(); ++k) {
    for (std::size_t j = 0; j < roles_.size(); ++j) {
      if (free_directions_[k][j] != 0) roles_[j] = j == (*pivots)[k] ? Role::pivot : Role::moved;
    }
  }
}

bool DirectionRounding::is_along_the_data(VectorView errors, VectorView spreads,
                                          const ExactDirection& exact) const {
  bool is_rounded = false;
  for (std::size_t j = 0; j < roles_.size(); ++j) {
    if (roles_[j] != Role::unmoved && spreads[j] > 0) return false;
    is_rounded = is_rounded || (roles_[j] != Role::unmoved && errors[j] > 0);
  }
  if (!is_rounded || !exact) return false;
  return std::all_of(free_directions_.begin(), free_directions_.end(), [&](const Vector& free) {
    expression::Exact product;
    for (std::size_t j = 0; j < free.size(); ++j) {
      if (free[j] != 0) product = product + expression::Exact(free[j]) * exact(j);
    }
    return product.is_zero();
  });
}

double DirectionRounding::size_of_combination(std::size_t parameter) {
  std::optional<double>& size = combination_sizes_[parameter];
  if (size) return *size;
  const std::optional<Vector> multiple =
      solve::made_orthogonal(solve::unit_vector(sizes_.size(), parameter), free_directions_);
  if (!multiple || (*multiple)[parameter] <= 0) return size.emplace(infinity);
  return size.emplace(next_up(set_.range(*multiple).magnitude() / (*multiple)[parameter]));
}

double DirectionRounding::absorb(std::span<double> direction, VectorView errors,
                                 std::span<double> spreads, const ExactDirection& exact) {
  solve::Wide allowance = 0;
  std::optional<Vector> aligned;
  if (!free_directions_.empty() && is_along_the_data(errors, spreads, exact))
    aligned = solve::made_orthogonal(direction, free_directions_);
  for (std::size_t j = 0; aligned && j < roles_.size(); ++j) {
    if (roles_[j] != Role::moved) continue;
    const solve::Wide off =
        std::abs(static_cast<solve::Wide>((*aligned)[j]) - direction[j]) + errors[j];
    if (off > 0) allowance += off * size_of_combination(j);
  }
  if (allowance > most_allowance) {
    allowance = 0;
    aligned.reset();
  }
  has_aligned_ = aligned.has_value();
  for (std::size_t j = 0; j < roles_.size(); ++j) {
    if (aligned && roles_[j] != Role::unmoved) {
      direction[j] = (*aligned)[j];
    } else if (errors[j] * sizes_[j] < most_allowance) {
      allowance += static_cast<solve::Wide>(errors[j]) * sizes_[j];
    } else if (errors[j] > 0) {
      spreads[j] = next_up(spreads[j] + errors[j]);
    }
  }
  return solve::round_up(allowance * (1 + solve::wide_error(roles_.size())));
}

}  // namespace hullfit::analysis
