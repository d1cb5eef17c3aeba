#pragma once

#include <ellipsoid_estimator.hpp>
#include <interval_estimator.hpp>
#include <parallelotope_estimator.hpp>
#include <polytope_estimator.hpp>
#include <support/checks.hpp>
#include <support/simulation.hpp>
#include <zonotope_estimator.hpp>

namespace hullfit::testing {

inline const polytope::PolytopeEstimator by_polytope;
inline const ellipsoid::EllipsoidEstimator by_ellipsoid;
inline const interval::IntervalEstimator by_interval;
inline const parallelotope::ParallelotopeEstimator by_parallelotope;
inline const zonotope::ZonotopeEstimator by_zonotope;

inline Value method(const char* name) { return Value().set("method", name); }

struct Method {
  const SetEstimator* estimator;
  Value options;

  Estimate operator()(const Problem& problem) const {
    return estimator->estimate(problem, options);
  }
  std::string name() const {
    return estimator->declaration().name + " " + options.at("method").text();
  }
};

/// All that give outer bounds for a noise bound.
inline std::vector<Method> outer_methods() {
  return {{&by_polytope, method("eus")},    {&by_ellipsoid, method("eus")},
          {&by_ellipsoid, method("fps")},   {&by_ellipsoid, method("recursive")},
          {&by_interval, method("blocks")}, {&by_interval, method("sliding")}};
}

inline Box bounds_of(const Estimate& estimate) {
  REQUIRE(estimate.set);
  return estimate.set->bounds();
}

inline Problem with_regressor_bound(Problem problem, double bound) {
  return problem.set_regressor_bounds(
      {problem.parameter_count(), Column::constant(bound, problem.row_count())});
}

/// For a set that carries its own noise.
inline std::size_t count_outside(const Set& set, const Problem& problem) {
  const std::size_t m = problem.output_count();
  std::size_t outside = 0;
  for (std::size_t first = 0; first < problem.row_count(); first += m) {
    Vector regressors;
    for (std::size_t i = 0; i < m * problem.parameter_count(); ++i) {
      regressors.push_back(problem.regressors()[i % problem.parameter_count()]
                                               [first + i / problem.parameter_count()]);
    }
    outside += set.explains({regressors, {problem.outputs().data() + first, m}}) ? 0 : 1;
  }
  return outside;
}

}  // namespace hullfit::testing
