#pragma once

#include <hullfit/search/images.hpp>

#include "preimage.hpp"

namespace hullfit::analysis {

/// As `find_preimage`, for a model that is not linear in its parameters.
class NonlinearPreimages {
 public:
  /// Both must outlive it.
  NonlinearPreimages(const OpenModel& model, const Set& set);

  const Set& set() const { return set_; }

  Preimage find(const OpenSample& sample, Interval within);

 private:
  /// low ≤ value ≤ high, where the ends do not read x and either may be missing.
  struct Demand {
    Curve value;
    std::optional<Curve> low;
    std::optional<Curve> high;
  };

  static std::vector<Demand> demands_of(const OpenModel& model, const Set& set);
  std::vector<Function> functions() const;

  const Set& set_;
  /// The inputs are x, these shares of accuracies, and then the known parts.
  std::size_t share_count_;
  std::vector<Demand> demands_;
  search::Images images_;
};

}  // namespace hullfit::analysis
