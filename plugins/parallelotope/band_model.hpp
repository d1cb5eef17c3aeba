#pragma once

#include <hullfit/sdk/estimator.hpp>
#include <hullfit/solve/band.hpp>

namespace hullfit::parallelotope {

/// The LP of Ploix, Adrot and Ragot: |y − x·θc| ≤ |xT|·λ + δ on every row, at the least summed
/// width J = 2·Σ(|xT|·λ + δ). Its levels are λ, then δ.
class BandModel {
 public:
  BandModel(const Problem& problem, const Options& options, const Context& context);

  /// With δ as the options have it, or else fixed at `delta` in place of any noise bound.
  solve::Band fit(std::optional<double> delta = {}) const;

  Vector lambda(const solve::Band& band) const;
  /// For a noise bound that differs from row to row, the largest.
  double delta(const solve::Band& band) const;
  double criterion(const solve::Band& band, std::optional<double> delta = {}) const;
  /// The columns of T·diag(λ).
  Matrix generators(const solve::Band& band) const;
  /// How many numbers are chosen to fit the rows.
  std::size_t decision_variables() const { return decision_variables_; }
  /// The least δ that needs no λ.
  double largest_useful_delta() const;

 private:
  Context context_;
  /// The columns of T.
  Matrix directions_;
  bool one_lambda_;
  solve::BandProblem band_problem_;
  /// Σ|xT| for each λ, then the number of rows.
  Vector widths_;
  std::size_t decision_variables_ = 0;
};

}  // namespace hullfit::parallelotope
