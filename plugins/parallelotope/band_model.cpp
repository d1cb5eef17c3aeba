#include "band_model.hpp"

#include <hullfit/sets/directions.hpp>
#include <hullfit/sets/estimates.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/consistency.hpp>

namespace hullfit::parallelotope {
namespace {

/// x·direction on each row, up to its sign. A coordinate axis shares the regressor's own numbers.
Column image_column(const Problem& problem, const Vector& direction) {
  const auto axis = std::find(direction.begin(), direction.end(), 1.0);
  if (axis != direction.end() &&
      std::count(direction.begin(), direction.end(), 0.0) + 1 == std::ssize(direction)) {
    return problem.regressors()[static_cast<std::size_t>(axis - direction.begin())];
  }
  Vector image(problem.row_count());
  for (std::size_t j = 0; j < direction.size(); ++j) {
    const Column& regressor = problem.regressors()[j];
    for (std::size_t row = 0; row < image.size(); ++row)
      image[row] += regressor[row] * direction[j];
  }
  return image;
}

double absolute_sum(const Column& column) {
  if (column.is_constant()) return std::abs(column[0]) * static_cast<double>(column.size());
  const double* values = column.data();
  return std::transform_reduce(values, values + column.size(), 0.0, std::plus<>(),
                               [](double value) { return std::abs(value); });
}

std::optional<Vector> given_center(const Problem& problem, const Value& choice,
                                   const Context& context) {
  if (choice.is_list()) return choice.vector();
  const solve::Strips strips = solve::Strips::of(problem);
  if (choice.text() == "least-squares") {
    return solve::least_squares(strips, Column::constant(1, strips.size()),
                                problem.regressor_rounding(), context)
        .origin;
  }
  if (choice.text() == "least-absolute")
    return solve::least_absolute_fit(strips, problem.regressor_rounding(), context);
  if (choice.text() == "minimax")
    return solve::minimax_fit(Problem(problem).set_noise_bound(1), context).point;
  return std::nullopt;
}

}  // namespace

BandModel::BandModel(const Problem& problem, const Options& options, const Context& context)
    : context_(context),
      directions_(sets::directions_from(options["directions"], problem.parameter_count())),
      one_lambda_(options["shape"].text() == "scaled") {
  const std::size_t rows = problem.row_count();
  solve::Strips& strips = band_problem_.strips;
  strips = solve::Strips::of(problem);
  const Value& delta = options["delta"];
  if (delta != Value("noise")) strips.bound = Column::constant(0, rows);

  Vector total(one_lambda_ ? rows : 0);
  for (const Vector& direction : directions_) {
    const Column image = image_column(problem, direction);
    for (std::size_t row = 0; row < total.size(); ++row) total[row] += std::abs(image[row]);
    if (!one_lambda_) strips.spreads.push_back(image);
  }
  if (one_lambda_) strips.spreads.emplace_back(std::move(total));
  strips.spreads.push_back(Column::constant(1, rows));
  widths_.resize(strips.spreads.size());
  context.parallel_for(widths_.size(),
                       [&](std::size_t j) { widths_[j] = absolute_sum(strips.spreads[j]); });

  band_problem_.cost = solve::scaled(widths_, sets::variation_cost_factor);
  band_problem_.cost.back() = widths_.back();
  band_problem_.limits.assign(widths_.size(), {0, infinity});
  if (delta != Value("estimate")) {
    const double fixed = delta.is_number() ? delta.number() : 0;
    band_problem_.limits.back() = {fixed, fixed};
  }
  band_problem_.constraints = sets::prior_constraints(problem, directions_, directions_.size());
  for (Halfspace& constraint : band_problem_.constraints) {
    Vector& normal = constraint.normal;
    const auto first_lambda = normal.begin() + std::ssize(directions_.front());
    if (one_lambda_) *first_lambda = std::accumulate(first_lambda, normal.end(), 0.0);
    normal.resize(problem.parameter_count() + widths_.size() - 1);
    normal.push_back(0);
  }
  band_problem_.regressor_rounding = problem.regressor_rounding();
  band_problem_.output_rounding = problem.output_rounding();
  band_problem_.center = given_center(problem, options["center"], context);
  // A centre that another rule draws from the rows is no less fitted to them.
  decision_variables_ = (options["center"].is_list() ? 0 : problem.parameter_count()) +
                        widths_.size() - (delta == Value("estimate") ? 0 : 1);
}

solve::Band BandModel::fit(std::optional<double> delta) const {
  solve::BandProblem problem = band_problem_;
  if (delta) {
    problem.strips.bound = Column::constant(0, problem.strips.size());
    problem.limits.back() = {*delta, *delta};
  }
  solve::Band band = solve::fit_band(problem, context_);
  if (band.feasible) solve::cover_rounding(problem, band, context_);
  return band;
}

Vector BandModel::lambda(const solve::Band& band) const {
  return {band.levels.begin(), band.levels.end() - 1};
}

double BandModel::delta(const solve::Band& band) const {
  const Column& bound = band_problem_.strips.bound;
  return band.levels.back() +
         *std::max_element(bound.data(), bound.data() + (bound.is_constant() ? 1 : bound.size()));
}

double BandModel::criterion(const solve::Band& band, std::optional<double> delta) const {
  return 2 * (solve::dot(widths_, band.levels) +
              (delta ? 0 : absolute_sum(band_problem_.strips.bound)));
}

Matrix BandModel::generators(const solve::Band& band) const {
  Matrix columns;
  for (std::size_t j = 0; j < directions_.size(); ++j) {
    columns.push_back(solve::scaled(directions_[j], band.levels[one_lambda_ ? 0 : j]));
  }
  return columns;
}

double BandModel::largest_useful_delta() const {
  solve::BandProblem problem = band_problem_;
  problem.strips.bound = Column::constant(0, problem.strips.size());
  problem.limits.assign(widths_.size(), {0, 0});
  problem.limits.back().upper = infinity;
  const solve::Band band = solve::fit_band(problem, context_);
  return band.feasible ? band.levels.back() : 0;
}

}  // namespace hullfit::parallelotope
