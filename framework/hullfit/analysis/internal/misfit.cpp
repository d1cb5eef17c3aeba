#include "misfit.hpp"

#include <hullfit/model/samples.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/frame.hpp>

namespace hullfit::analysis {
namespace {

using solve::Wide;

struct RowError {
  double size = 0;
  /// How much of it rounding and the regressors' errors can account for.
  double excused = 0;
};

RowError error_at(const Problem& problem, std::size_t row, VectorView point) {
  // As much as a set's `contains` allows.
  const double rounding = 8 * solve::double_error(point.size());
  const double output = problem.outputs()[row];
  double error = output;
  double excused = rounding * std::abs(output) + model::error_of(output, problem.output_rounding());
  const std::vector<Column>& regressors = problem.regressors();
  const std::vector<Rounding>& stated = problem.regressor_rounding();
  const std::vector<Column>& spreads = problem.regressor_bounds();
  for (std::size_t j = 0; j < point.size(); ++j) {
    const double x = regressors[j][row];
    error -= x * point[j];
    excused += std::abs(point[j]) * ((rounding + stated[j].relative) * std::abs(x) +
                                     stated[j].absolute + (spreads.empty() ? 0 : spreads[j][row]));
  }
  return {std::abs(error), excused};
}

}  // namespace

Misfit::Misfit(const Problem& problem, VectorView point)
    : shares_(problem.sample_count()), outliers_(problem.outlier_count()) {
  const solve::Strips strips = solve::Strips::of(problem);
  const Column weights = solve::reciprocal_bounds(strips, 1);
  const std::size_t outputs = problem.output_count();
  Wide total_energy = 0;
  for (std::size_t sample = 0; sample < shares_.size(); ++sample) {
    double squares = 0;
    double squares_on_bounds = 0;
    Wide energy = 0;
    for (std::size_t row = sample * outputs; row < (sample + 1) * outputs; ++row) {
      const auto [size, excused] = error_at(problem, row, point);
      const double allowed = strips.bound[row] + excused;
      const double share = size == 0 ? 0 : size / allowed;
      shares_[sample] = std::max(shares_[sample], std::isnan(share) ? infinity : share);
      squares += (size * weights[row]) * (size * weights[row]);
      squares_on_bounds += (allowed * weights[row]) * (allowed * weights[row]);
      const Wide own = std::max(size - excused, 0.0);
      energy += own * own;
    }
    const bool is_explained = shares_[sample] <= 1;
    squares_ += is_explained ? squares : squares_on_bounds;
    if (!is_explained) continue;
    ++explained_;
    total_energy += energy;
  }
  energy_ = static_cast<double>(std::sqrt(total_energy));
}

std::vector<std::size_t> Misfit::best_samples(std::size_t count) const {
  std::vector<std::size_t> samples(shares_.size());
  std::iota(samples.begin(), samples.end(), 0);
  std::ranges::nth_element(samples, samples.begin() + static_cast<std::ptrdiff_t>(count), {},
                           [&](std::size_t sample) { return std::pair(shares_[sample], sample); });
  samples.resize(count);
  std::ranges::sort(samples);
  return samples;
}

}  // namespace hullfit::analysis
