#pragma once

#include <hullfit/sets/estimator.hpp>

namespace hullfit::parallelotope {

/// Parameters that vary within a parallelotope, for one output (Ploix, Adrot and Ragot 1999).
class ParallelotopeEstimator final : public sets::Estimator {
 public:
  ParallelotopeEstimator();

 protected:
  Estimate do_estimate(const Problem& problem, const Options& options,
                       const Context& context) const override;
  std::optional<std::string> do_refusal(const Problem& problem,
                                        const Options& options) const override;
};

}  // namespace hullfit::parallelotope
