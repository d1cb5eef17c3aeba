#pragma once

#include <hullfit/sets/estimator.hpp>

namespace hullfit::zonotope {

/// Parameters that vary within a zonotope, for coupled outputs (Ragot 2022).
class ZonotopeEstimator final : public sets::Estimator {
 public:
  ZonotopeEstimator();

 protected:
  Estimate do_estimate(const Problem& problem, const Options& options,
                       const Context& context) const override;
  std::optional<std::string> do_refusal(const Problem& problem,
                                        const Options& options) const override;
};

}  // namespace hullfit::zonotope
