#pragma once

#include <hullfit/sets/estimator.hpp>

namespace hullfit::polytope {

/// Constant parameters with each error bounded: the feasible set, or the least-squares one
/// (Taragna).
class PolytopeEstimator final : public sets::Estimator {
 public:
  PolytopeEstimator();

 protected:
  Estimate do_estimate(const Problem& problem, const Options& options,
                       const Context& context) const override;
  std::optional<std::string> do_refusal(const Problem& problem,
                                        const Options& options) const override;
};

}  // namespace hullfit::polytope
