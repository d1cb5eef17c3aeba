#pragma once

#include <hullfit/sdk/problem.hpp>

namespace hullfit::analysis {

/// How well one point fits each sample of a problem, up to rounding.
class Misfit {
 public:
  Misfit(const Problem& problem, VectorView point);

  /// The largest error among a sample's rows, as a share of what is allowed there.
  double of(std::size_t sample) const { return shares_[sample]; }
  /// Whether it explains all samples but for the outliers allowed.
  bool is_feasible() const { return explained_ + outliers_ >= shares_.size(); }
  std::size_t explained_count() const { return explained_; }
  /// The `count` samples that it fits best, in order.
  std::vector<std::size_t> best_samples(std::size_t count) const;
  /// The sum of squared errors over their bounds, where a sample that is not explained counts as on
  /// its bounds.
  double squares() const { return squares_; }
  /// The least 2-norm that the errors of the explained samples can have.
  double energy() const { return energy_; }

 private:
  Vector shares_;
  std::size_t outliers_;
  std::size_t explained_ = 0;
  double squares_ = 0;
  double energy_ = 0;
};

}  // namespace hullfit::analysis
