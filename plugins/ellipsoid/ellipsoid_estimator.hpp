#pragma once

#include <hullfit/sets/estimator.hpp>

namespace hullfit::ellipsoid {

/// Constant parameters within an ellipsoid (Taragna; Fogel and Huang 1982).
class EllipsoidEstimator final : public sets::Estimator {
 public:
  EllipsoidEstimator();

 protected:
  Estimate do_estimate(const Problem& problem, const Options& options,
                       const Context& context) const override;
  std::optional<std::string> do_refusal(const Problem& problem,
                                        const Options& options) const override;
};

}  // namespace hullfit::ellipsoid
