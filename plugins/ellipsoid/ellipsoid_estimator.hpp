#pragma once

#include <hullfit/sdk/online.hpp>
#include <hullfit/sets/estimator.hpp>

namespace hullfit::ellipsoid {

/// Constant parameters within an ellipsoid (Taragna; Fogel and Huang 1982).
class EllipsoidEstimator final : public sets::Estimator, public OnlineEstimator {
 public:
  EllipsoidEstimator();

  const void* extension(std::string_view name) const override {
    return name == online_extension ? static_cast<const OnlineEstimator*>(this) : nullptr;
  }
  std::unique_ptr<OnlineFit> start(const Problem& problem, const Options& options,
                                   const Drift& drift, const Context& context) const override;

 protected:
  Estimate do_estimate(const Problem& problem, const Options& options,
                       const Context& context) const override;
  std::optional<std::string> do_refusal(const Problem& problem,
                                        const Options& options) const override;
};

}  // namespace hullfit::ellipsoid
