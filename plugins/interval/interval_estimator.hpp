#pragma once

#include <hullfit/sets/estimator.hpp>

namespace hullfit::interval {

/// Constant parameters with errors in the regressors too (Rohn 1989; Nazin and Polyak 2005).
class IntervalEstimator final : public sets::Estimator {
 public:
  IntervalEstimator();

 protected:
  Estimate do_estimate(const Problem& problem, const Options& options,
                       const Context& context) const override;
  std::optional<std::string> do_refusal(const Problem& problem,
                                        const Options& options) const override;
};

}  // namespace hullfit::interval
