#pragma once

#include <hullfit/search/estimator.hpp>

namespace hullfit::paving {

/// Constant parameters of any model with each error bounded, by branch and bound.
class PavingEstimator final : public search::Estimator {
 public:
  PavingEstimator();

 protected:
  std::optional<std::string> do_refusal(const Problem& problem,
                                        const Options& options) const override;
};

}  // namespace hullfit::paving
