#pragma once

#include <hullfit/search/estimator.hpp>

namespace hullfit::output_error {

/// Constant parameters of y = (B/F)·u + e with each error bounded, by branch and bound on F.
class OutputErrorEstimator final : public search::Estimator {
 public:
  OutputErrorEstimator();

 protected:
  Estimate do_estimate(const Problem& problem, const Options& options,
                       const Context& context) const override;
  std::optional<std::string> do_refusal(const Problem& problem,
                                        const Options& options) const override;
};

}  // namespace hullfit::output_error
