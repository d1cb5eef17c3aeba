#pragma once

#include <hullfit/sdk/estimator.hpp>
#include <hullfit/sets/saved.hpp>

namespace hullfit::sets {

/// The base for an estimator that returns only sets of this library, which it can therefore load.
class Estimator : public SetEstimator {
 protected:
  using SetEstimator::SetEstimator;

  std::shared_ptr<const Set> do_load_set(const Value& saved) const override { return load(saved); }
};

}  // namespace hullfit::sets
