#pragma once

#include <hullfit/host/node.hpp>
#include <hullfit/sdk/estimator.hpp>

#include "reference.hpp"

namespace hullfit::contract {

/// The exact feasible set has too many corners past these.
inline constexpr std::size_t most_parameters = 6;
inline constexpr std::size_t most_rows = 1000;

/// A problem as the host makes it from a pipeline, so that a printed pipeline is the very problem.
class Case {
 public:
  /// `truth` is a parameter vector that should fit, or empty. Throws `InputError`.
  Case(const host::Node& pipeline, Vector truth);
  Case(const Value& pipeline, Vector truth);

  const Value& pipeline() const { return pipeline_; }
  const Problem& problem() const { return problem_; }
  const Vector& truth() const { return truth_; }
  /// Worked out when it is first needed.
  const Reference& reference() const;

 private:
  Value pipeline_;
  Problem problem_;
  Vector truth_;
  mutable std::optional<Reference> reference_;
};

/// Small seeded problems that state only what the estimator declares. Every kind comes early.
std::vector<Case> cases_for(const SetEstimator& estimator);

}  // namespace hullfit::contract
