#include <hullfit/analysis/linearization.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <set>

namespace hullfit::analysis {
namespace {

/// An error may pass its bound by this share through rounding alone.
constexpr double miss_tolerance = 1e-9;
/// A step that gains less than this share of the sum of squares is lost in its rounding.
constexpr double least_relative_gain = 1e-13;
/// Nor does one count that moves the errors by less than this share of their bounds.
constexpr double least_motion = 1e-10;
/// Past this many rows each evaluation is dear, and kinks between close rows keep steps from ever
/// settling. A step within this share of a standard error is then the last.
constexpr std::size_t long_record = 5'000;
constexpr double near_share = 0.1;
constexpr std::size_t most_evaluations = 300;
constexpr int most_uphill_steps = 10;
/// A step that fails is cut to this share, at most so many times.
constexpr double step_cut = 0.3;
constexpr int most_cuts = 11;

double squares_of(const Problem& rows) {
  double sum = 0;
  for (std::size_t row = 0; row < rows.row_count(); ++row)
    sum += rows.outputs()[row] * rows.outputs()[row];
  return sum;
}

/// ‖X·step‖², which is what the least squares step takes off the sum of squares.
double motion_of(const Problem& rows, const Vector& step) {
  Vector moves(rows.row_count());
  for (std::size_t j = 0; j < step.size(); ++j)
    solve::add_scaled(moves, step[j], {rows.regressors()[j].data(), moves.size()});
  return solve::dot(moves, moves);
}

Vector moved(Vector point, const Vector& step, double share) {
  solve::add_scaled(point, share, step);
  return point;
}

class Descent {
 public:
  Descent(const Problem& problem, const Context& context)
      : linearization_(problem, context), context_(context) {}

  std::optional<solve::LeastSquaresFit> from(Vector start) {
    for (std::optional<Place> place = at(std::move(start)); place;) {
      const solve::LeastSquaresFit step = solve::fit_least_squares(place->rows, context_);
      const auto count = static_cast<double>(place->rows.row_count());
      const double promise = motion_of(place->rows, step.estimate);
      const double least_gain =
          least_relative_gain * place->squares + least_motion * least_motion * count;
      const bool is_near_enough = place->rows.row_count() > long_record &&
                                  promise <= near_share * near_share * place->squares / count;
      if (promise <= least_gain || is_near_enough)
        return {{moved(place->point, step.estimate, 1), step.standard_errors}};
      std::optional<Place> next = below(place->squares - least_gain, place->point, step.estimate);
      // At a kink no step may help. The point will do if the last asked for under a standard error.
      if (!next && promise < place->squares / count) return {{place->point, step.standard_errors}};
      place = std::move(next);
    }
    return std::nullopt;
  }

 private:
  struct Place {
    Vector point;
    Problem rows;
    double squares = 0;
  };

  std::optional<Place> at(Vector point) {
    context_.check_cancelled();
    std::optional<Problem> rows =
        ++evaluations_ <= most_evaluations ? linearization_.at(point) : std::nullopt;
    if (!rows) return std::nullopt;
    return Place{std::move(point), *rows, squares_of(*rows)};
  }

  // A whole step leaves a curved valley, but the next few often come back to it much farther on.
  // Only if they do not is the step cut short.
  std::optional<Place> below(double squares, const Vector& point, const Vector& step) {
    std::optional<Place> next = at(moved(point, step, 1));
    for (int count = 0; count < most_uphill_steps && next && next->squares >= squares; ++count)
      next = at(moved(next->point, solve::fit_least_squares(next->rows, context_).estimate, 1));
    for (int cuts = 1; cuts <= most_cuts && !(next && next->squares < squares); ++cuts)
      next = at(moved(point, step, std::pow(step_cut, cuts)));
    return next && next->squares < squares ? next : std::nullopt;
  }

  Linearization linearization_;
  const Context& context_;
  std::size_t evaluations_ = 0;
};

Problem rows_alone(Problem problem) {
  const Box prior = problem.prior();
  return problem.set_prior_set(nullptr).set_prior(prior).set_constraints({});
}

}  // namespace

Problem with_exact_inputs(Problem problem) {
  if (!problem.nonlinear()) return problem.set_regressor_bounds({});
  NonlinearModel model = *problem.nonlinear();
  for (ModelInput& input : model.inputs) input.accuracy = Column::constant(0, input.values.size());
  Problem exact =
      Problem::of_nonlinear(problem.parameter_names(), std::move(model), problem.outputs());
  if (problem.noise_bound()) exact.set_noise_bound(*problem.noise_bound());
  return exact.set_rounding(problem.regressor_rounding(), problem.output_rounding())
      .set_outlier_count(problem.outlier_count())
      .set_constraints(problem.constraints())
      .set_prior(problem.prior())
      .set_prior_set(problem.prior_set());
}

Linearization::Linearization(const Problem& problem, const Context& context)
    : problem_(problem), task_(search::local_task_of(rows_alone(problem), context)) {}

search::Residuals Linearization::residuals_at(VectorView point) const {
  search::Residuals residuals;
  if (task_.cells.empty()) return residuals;
  Vector padded(point.begin(), point.end());
  padded.resize(task_.cells.front().box.size());
  for (const auto& condition : task_.conditions) condition->linearize_all(padded, residuals);
  return residuals;
}

std::optional<Problem> Linearization::at(VectorView point) const {
  const auto [rows, gradients] = residuals_at(point);
  Vector errors;
  Matrix slopes(point.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (rows[i].kind != search::Residual::Kind::within_one) continue;
    errors.push_back(-rows[i].value);
    for (std::size_t j = 0; j < slopes.size(); ++j)
      slopes[j].push_back(gradients[i * (gradients.size() / rows.size()) + j]);
  }
  const auto is_usable = [](const Vector& numbers) {
    return std::isfinite(solve::dot(numbers, numbers));
  };
  if (errors.empty() || !is_usable(errors) || !std::ranges::all_of(slopes, is_usable))
    return std::nullopt;
  return Problem(problem_.parameter_names(),
                 {std::make_move_iterator(slopes.begin()), std::make_move_iterator(slopes.end())},
                 std::move(errors), problem_.output_count())
      .set_noise_bound(1.0)
      .set_outlier_count(problem_.outlier_count());
}

search::SampleList Linearization::missed_samples(VectorView point) const {
  std::set<std::size_t> missed;
  for (const search::Residual& row : residuals_at(point).rows) {
    if (row.sample != search::no_sample && !(std::abs(row.value) <= 1 + miss_tolerance))
      missed.insert(row.sample);
  }
  return {missed.begin(), missed.end()};
}

std::optional<solve::LeastSquaresFit> least_squares_near(const Problem& problem, Vector start,
                                                         const Context& context) {
  const StandardArithmetic standard;
  return Descent(with_exact_inputs(problem), context).from(std::move(start));
}

}  // namespace hullfit::analysis
