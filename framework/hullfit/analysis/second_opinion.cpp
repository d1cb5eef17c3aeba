#include <hullfit/analysis/linearization.hpp>
#include <hullfit/analysis/second_opinion.hpp>
#include <hullfit/analysis/witness.hpp>
#include <hullfit/expression/interval.hpp>
#include <hullfit/model/samples.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/fitted_polytope.hpp>
#include <hullfit/solve/least_squares_bound.hpp>

#include "internal/constrained_fit.hpp"

namespace hullfit::analysis {
namespace {

using solve::Wide;

/// Each is about a fifth of a second.
constexpr std::size_t union_budget = 500;
constexpr std::size_t search_budget = 20'000'000;
/// Far enough inside to be proved, and far enough that no method's rounding leaves it out.
constexpr double inward_share = 1e-6;

bool has_row_bounds(const Problem& problem) {
  return problem.noise_bound() || !problem.regressor_bounds().empty();
}

/// An error of norm E or less needs ‖r − Bz‖ ≤ E + drift, and ‖r − Bz‖² ≥ ‖r‖² − 2·gradient·‖z‖.
std::optional<Conflict> energy_conflict(const Problem& problem, const Context& context) {
  const double energy = *problem.energy_bound() * (1 + solve::double_error(0));
  const solve::BoundedFit fit =
      solve::bounded_fit(problem, Column::constant(1, problem.row_count()), context);
  const Wide allowed = static_cast<Wide>(energy) + fit.drift(energy);
  const Wide available = allowed * allowed + 2.0L * fit.gradient * fit.reach(energy);
  const Wide spent = static_cast<Wide>(fit.residual_norm.lower) * fit.residual_norm.lower;
  if (!(available * (1 + solve::wide_error(0)) < spent)) return std::nullopt;
  return Conflict{.scale = fit.residual_norm.upper / energy};
}

SecondOpinion opinion_of_polytope(const Problem& problem, const Context& context) {
  auto [polytope, minimax] = solve::fit_polytope(problem, context);
  if (polytope->is_empty()) return {solve::find_conflict(problem, context)};
  SecondOpinion opinion{.bounds = polytope->hull().bounds, .points = polytope->hull().points};
  if (!minimax.point.empty()) opinion.points.insert(opinion.points.begin(), minimax.point);
  return opinion;
}

SecondOpinion opinion_of_union(const Problem& problem, const Context& context) {
  const auto region = solve::make_union(problem, union_budget, context);
  if (region->is_empty()) return {solve::find_conflict(problem, context)};
  SecondOpinion opinion{
      .bounds = region->hull().bounds,
      .points = region->hull().exact ? region->hull().points : region->attained_points()};
  if (opinion.points.empty()) return opinion;
  Vector mean(problem.parameter_count());
  for (const Vector& point : opinion.points)
    solve::add_scaled(mean, 1 / static_cast<double>(opinion.points.size()), point);
  opinion.points.insert(opinion.points.begin(), std::move(mean));
  return opinion;
}

/// A search's points may have more coordinates than there are parameters.
Matrix parameters_of(Matrix points, const Problem& problem) {
  for (Vector& point : points) point.resize(problem.parameter_count());
  return points;
}

SecondOpinion opinion_of_search(const Problem& problem, const Matrix& starts,
                                const Context& context) {
  search::Search search = search_from(problem, starts, context);
  if (search.points().empty()) search.decide(search_budget);
  if (search.points().empty() && search.cells().empty()) return {Conflict{}};
  return {.bounds = Box(problem.parameter_count()),
          .points = parameters_of(search.points(), problem)};
}

bool surely_obeys(const Constraint& constraint, VectorView point) {
  Interval value = constraint.offset;
  for (std::size_t j = 0; j < point.size(); ++j) {
    value = expression::add(
        value, expression::multiply(constraint.coefficients[j], expression::point(point[j])));
  }
  return value.upper <= 0 && (!constraint.is_equality || value.lower >= 0);
}

/// At least the size of a row's error, less what the errors of its regressors can account for.
Wide error_beyond_spreads(const Problem& problem, std::size_t row, VectorView point) {
  const Vector regressors = problem.regressor_row(row);
  const solve::WideSum fitted = solve::wide_dot(regressors, point);
  const double output = problem.outputs()[row];
  Wide error = std::abs(output - fitted.value) + model::error_of(output, problem.output_rounding());
  Wide spread = 0;
  for (std::size_t j = 0; j < point.size(); ++j) {
    const Wide size = std::abs(point[j]);
    error += size * model::error_of(regressors[j], problem.regressor_rounding()[j]);
    if (!problem.regressor_bounds().empty()) spread += size * problem.regressor_bounds()[j][row];
  }
  const Wide terms = fitted.size + std::abs(output) + error + spread;
  return std::max<Wide>(error - spread + solve::double_error(point.size()) * terms, 0);
}

bool surely_fits(const Problem& problem, VectorView point) {
  if (!std::ranges::equal(problem.prior(), point, &Interval::contains) ||
      !std::ranges::all_of(problem.constraints(),
                           [&](const Constraint& each) { return surely_obeys(each, point); }))
    return false;
  std::size_t misses = 0;
  Wide squares = 0;
  for (std::size_t sample = 0; sample < problem.sample_count(); ++sample) {
    bool is_missed = false;
    for (std::size_t i = 0; i < problem.output_count(); ++i) {
      const std::size_t row = sample * problem.output_count() + i;
      const Wide error = error_beyond_spreads(problem, row, point);
      const double bound = problem.noise_bound() ? (*problem.noise_bound())[row] : 0;
      is_missed = is_missed || (has_row_bounds(problem) && !(error <= bound));
      squares += error * error;
    }
    if (is_missed && ++misses > problem.outlier_count()) return false;
  }
  return std::sqrt(squares) * (1 + solve::double_error(problem.row_count())) <=
         problem.energy_bound().value_or(infinity);
}

}  // namespace

bool is_polytope(const Problem& problem) {
  return !needs_search(problem) && problem.noise_bound() && problem.regressor_bounds().empty() &&
         problem.outlier_count() == 0;
}

SecondOpinion second_opinion(const Problem& problem, const Matrix& starts, const Context& context) {
  const StandardArithmetic standard;
  SecondOpinion opinion{.bounds = Box(problem.parameter_count())};
  if (needs_search(problem))
    return can_search(problem) ? opinion_of_search(problem, starts, context) : opinion;
  if (has_row_bounds(problem))
    opinion = (is_polytope(problem) ? opinion_of_polytope : opinion_of_union)(problem, context);
  if (!opinion.conflict && problem.energy_bound() && problem.regressor_bounds().empty() &&
      problem.outlier_count() == 0)
    opinion.conflict = energy_conflict(problem, context);
  return opinion;
}

Vector nudged(const Vector& point, const Vector& inner) {
  return inner.empty() ? point : between(point, inner, inward_share);
}

Matrix proved_near(const Problem& problem, const Vector& point, const Context& context) {
  const StandardArithmetic standard;
  if (!needs_search(problem)) return surely_fits(problem, point) ? Matrix{point} : Matrix();
  // The search knows the rows' bounds, but not one on their energy.
  if (!can_search(problem) || problem.energy_bound()) return {};
  return parameters_of(search_from(problem, {point}, context).points(), problem);
}

}  // namespace hullfit::analysis
