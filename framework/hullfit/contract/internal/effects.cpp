#include "effects.hpp"

#include <hullfit/host/guard.hpp>

namespace hullfit::contract {
namespace {

constexpr std::size_t most_compared_cases = 8;
/// Far narrower than the feasible sets.
constexpr double narrow_prior = 1.0 / 256;

Column halved(const Column& column) {
  Vector values;
  for (std::size_t row = 0; row < column.size(); ++row) values.push_back(column[row] / 2);
  return values;
}

/// Nothing for an assumption that is the problem's very form.
std::optional<Problem> changed(const Case& test, Assumption assumption) {
  Problem problem = test.problem();
  switch (assumption) {
    case Assumption::noise_bound:
      return problem.set_noise_bound(halved(*problem.noise_bound()));
    case Assumption::energy_bound:
      return problem.set_energy_bound(*problem.energy_bound() / 2);
    case Assumption::regressor_bounds: {
      std::vector<Column> bounds = problem.regressor_bounds();
      std::ranges::transform(bounds, bounds.begin(), halved);
      return problem.set_regressor_bounds(bounds);
    }
    case Assumption::outliers:
      return problem.set_outlier_count(problem.outlier_count() - 1);
    case Assumption::prior: {
      Box box;
      for (const double value : test.truth())
        box.push_back({value - narrow_prior, value + narrow_prior});
      return problem.set_prior(box);
    }
    case Assumption::constraints:
      return problem.set_constraints({});
    default:
      return std::nullopt;
  }
}

/// Empty for a conflict.
Vector supports_of(const Estimate& estimate, const Case& test) {
  if (!estimate.set) return {};
  Vector supports = estimate.set->estimated_noise();
  for (const Vector& direction : test.reference().directions)
    supports.push_back(estimate.set->support(direction));
  return supports;
}

}  // namespace

std::optional<bool> has_effect(const SetEstimator& estimator, Assumption assumption,
                               const std::vector<Case>& cases, const std::vector<Value>& choices,
                               const Context& context) {
  std::optional<bool> differs;
  std::size_t compared = 0;
  for (const Case& test : cases) {
    if (std::ranges::count(stated_assumptions(test.problem()), assumption) == 0 ||
        test.reference().is_hard)
      continue;
    const std::optional<Problem> other = changed(test, assumption);
    if (!other || ++compared > most_compared_cases) break;
    for (const Value& options : choices) {
      host::attempt({}, {}, [&] {
        differs = supports_of(estimator.estimate(test.problem(), options, context), test) !=
                  supports_of(estimator.estimate(*other, options, context), test);
      });
      if (differs == true) return true;
    }
  }
  return differs;
}

}  // namespace hullfit::contract
