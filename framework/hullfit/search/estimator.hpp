#pragma once

#include <hullfit/sdk/estimator.hpp>

namespace hullfit::search {

/// How hard a search tries.
struct Effort {
  /// The gap at which it stops.
  double tolerance = 0.01;
  /// In millions of `Search::work`.
  double budget = 700;
};

/// The options `tolerance` and `budget`.
std::vector<Option> effort_options(Effort defaults);
Effort effort_of(const Options& options);

/// A `PavingSet` around the feasible set of a problem with a noise bound, with its attained points,
/// pieces and notes; or its conflict.
Estimate estimate(const Problem& problem, Effort effort, const Context& context);

/// The base for an estimator that returns such estimates.
class Estimator : public SetEstimator {
 protected:
  using SetEstimator::SetEstimator;

  /// Default: `search::estimate`, with the options of `effort_options`.
  Estimate do_estimate(const Problem& problem, const Options& options,
                       const Context& context) const override;
  std::shared_ptr<const Set> do_load_set(const Value& saved) const override;
  /// Default: `missing_prior`.
  std::optional<std::string> do_refusal(const Problem& problem,
                                        const Options& options) const override;
};

}  // namespace hullfit::search
