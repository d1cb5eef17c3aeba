#pragma once

// Samples that came at different times, as one problem about the parameters now.

#include <hullfit/model/samples.hpp>
#include <hullfit/sdk/online.hpp>

namespace hullfit::analysis {

/// One sample of a batch, which it keeps alive.
struct HeldSample {
  std::shared_ptr<const model::Samples> batch;
  std::size_t index = 0;

  const Problem& source() const { return *batch->problem; }
  std::size_t data_row() const { return source().data_row(index); }
};

/// One or more samples of one model, each with its bound widened by the drift up to the data row
/// `now`. The problem has no prior and no outliers. Drift needs a linear model and a noise bound.
model::Samples join_samples(const std::vector<HeldSample>& samples, const Drift& drift,
                            std::size_t now);

/// Whether every θ in the box explains a linear sample as of the data row `now`. A box grows with
/// drift exactly as fast as the sample's bound does, so that then holds for good.
bool is_implied(const HeldSample& sample, const Box& box, const Drift& drift, std::size_t now);

/// Where a θ of the box, or of the set, can be after so many steps.
Box drifted(Box box, const Drift& drift, std::size_t steps);
std::shared_ptr<const Set> drifted(std::shared_ptr<const Set> set, const Drift& drift,
                                   std::size_t steps);

}  // namespace hullfit::analysis
