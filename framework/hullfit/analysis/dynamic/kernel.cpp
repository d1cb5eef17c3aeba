#include "kernel.hpp"

#include "forms.hpp"

namespace hullfit::analysis {
namespace {

/// The present block and the one before count size by size, and earlier ones by their peaks.
constexpr std::size_t block = 32;

/// Smaller sizes and weights are raised to these, so that no product underflows.
constexpr double least_size = 1e-200;
constexpr double least_weight = 1e-80;

double raised(double value, double least) {
  if (std::isnan(value)) return infinity;
  return value == 0 ? 0 : std::max(value, least);
}

}  // namespace

void Sizes::push(double size) {
  if (values_.size() % block == 0) peaks_.push_back(0);
  values_.push_back(raised(size, least_size));
  peaks_.back() = std::max(peaks_.back(), values_.back());
}

void Sizes::clear() {
  values_.clear();
  peaks_.clear();
}

Kernel::Kernel(Vector weights) : weights_(std::move(weights)) {
  while (!weights_.empty() && weights_.back() == 0) weights_.pop_back();
  for (double& weight : weights_) weight = raised(weight, least_weight);
  block_weights_.resize(weights_.size() / block + 2);
  // From a step at some offset in its block, the block d before spans lags up to d·block + offset.
  for (std::size_t last = 2 * block; last + 1 < weights_.size() + block; ++last) {
    double sum = 0;
    for (std::size_t lag = last + 1 - block; lag <= last && lag < weights_.size(); ++lag)
      sum += weights_[lag];
    block_weights_[last / block] = std::max(block_weights_[last / block], sum);
  }
}

double Kernel::apply(const Sizes& sizes, std::size_t step) {
  if (weights_.empty()) return 0;
  const std::size_t present = step / block;
  if (step % block == 0) {
    far_ = 0;
    for (std::size_t d = 2; d <= present && d < block_weights_.size(); ++d)
      far_ += size_product(block_weights_[d], sizes.peaks_[present - d]);
  }
  const std::size_t near = std::min({step, step % block + block, weights_.size() - 1});
  double sum = far_;
  for (std::size_t lag = sizes.count() > step ? 0 : 1; lag <= near; ++lag)
    sum += size_product(weights_[lag], sizes.values_[step - lag]);
  return size_bound(sum, 3 * block + block_weights_.size());
}

}  // namespace hullfit::analysis
