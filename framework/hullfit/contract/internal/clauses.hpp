#pragma once

// The checks of one answer. Each throws a `Fault`, or whatever the estimator throws.

#include <stdexcept>

#include "cases.hpp"

namespace hullfit::contract {

/// The room for rounding in what is not certified, as a share of 1 + |value|. It is an LP solver's
/// usual tolerance.
inline constexpr double rounding_tolerance = 1e-7;
/// The same for two answers that may both be rounded outward, in opposite senses.
inline constexpr double agreement_tolerance = 1e-5;

/// `what()` is what came.
class Fault : public std::runtime_error {
 public:
  Fault(const std::string& expected, const std::string& got)
      : runtime_error(got), expected_(std::make_shared<const std::string>(expected)) {}

  const std::string& expected() const { return *expected_; }

 private:
  std::shared_ptr<const std::string> expected_;
};

std::string show(VectorView vector);
std::string show(Interval interval);

/// Points that every description of a set must hold.
struct Witnesses {
  Matrix points;
  /// Why, as in "fits all the data".
  std::string reason;
  double tolerance = rounding_tolerance;
};

// A set against witnesses, and against itself.

void check_intervals(const Set& set, const Witnesses& witnesses, const Case& test);
void check_support(const Set& set, const Witnesses& witnesses, const Case& test);
void check_halfspaces(const Polyhedron& polyhedron, const Witnesses& witnesses);
void check_outline(const Set& set, const Witnesses& witnesses);
void check_cells(const Set& set, const Witnesses& witnesses);

struct Membership {
  Witnesses inside{.reason = "it contains", .tolerance = agreement_tolerance};
  Matrix outside;
};

/// Points on both sides of the set's edge, as `contains` has it.
Membership probe_membership(const Set& set, const Matrix& starts);
/// If it claims to equal the set.
void check_exactness(const Polyhedron& polyhedron, const Matrix& outside);
void check_volume(const Set& set, const Polyhedron& polyhedron);

// An answer against the reference.

/// The corners and points of the feasible set.
Witnesses feasible_witnesses(const Case& test);
void check_contains(const Set& set, const Case& test, bool is_certified);
/// That it has no end where the feasible set has none.
void check_rays(const Set& set, const Polyhedron& polyhedron, const Case& test);
/// With no room for rounding.
void check_proved_bounds(const Box& bounds, const ExactSet& feasible, const Problem& problem);
void check_proved(const Set& set, const Polyhedron& polyhedron, const Case& test);
void check_conflict(const Conflict& conflict, const Case& test);
void check_tight(const Set& set, const Case& test);
/// Those under `attained`, and unless the problem is hard, under `feasible_points`.
void check_listed_points(const Estimate& estimate, const Case& test);
void check_explains_new_samples(const Set& set, const Case& test);
/// For varying parameters.
void check_explains_rows(const Set& set, const Case& test);

// An online fit, which is fed the samples one by one.

/// With a window, with drift and with neither, against fits of the same samples.
void check_online_fit(const SetEstimator& estimator, const Options& options, const Case& test,
                      const Context& context);
/// Where it is certified, against the exact set.
void check_online_proofs(const SetEstimator& estimator, const Options& options, const Case& test,
                         const Context& context);

}  // namespace hullfit::contract
