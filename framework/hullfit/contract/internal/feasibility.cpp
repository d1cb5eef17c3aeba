#include "feasibility.hpp"

#include <hullfit/expression/function.hpp>
#include <hullfit/expression/interval.hpp>

#include "polyhedron.hpp"

namespace hullfit::contract {
namespace {

using namespace expression;

constexpr std::size_t most_boxes = 3000;
constexpr std::size_t most_halvings = 16;
/// Covers the rounding of a point that was proved to fit the decimals as typed.
constexpr double typed_rounding = 1e-13;

Box box_around(VectorView center, double tolerance = 0) {
  Box box;
  for (const double entry : center) box.push_back(around(entry, tolerance * (1 + std::abs(entry))));
  return box;
}

bool meets(const Constraint& constraint, VectorView at) {
  if (const std::optional<Halfspace> side = exact_side_of(constraint)) {
    const Rational value = dot(rationals_of(side->normal), rationals_of(at));
    return constraint.is_equality ? value == side->offset : value <= side->offset;
  }
  const Image image = image_of(constraint.function, box_around(at));
  return image.defined == Defined::everywhere && image.range.upper <= 0 &&
         (!constraint.is_equality || image.range.lower >= 0);
}

/// The size of a linear row's error, less what its regressors' errors can explain.
Rational linear_miss(const Problem& problem, std::size_t row, const Rationals& at) {
  Rational miss = abs(problem.outputs()[row] - dot(rationals_of(problem.regressor_row(row)), at));
  for (std::size_t j = 0; j < problem.regressor_bounds().size(); ++j)
    miss -= problem.regressor_bounds()[j][row] * abs(at[j]);
  return std::max(miss, Rational(0));
}

/// At least the size of each error of a sample, with its inputs moved by `shift` times their
/// accuracy. Nothing if the model may have no value.
std::optional<Rationals> nonlinear_misses(const Problem& problem, std::size_t sample, const Box& at,
                                          double shift) {
  const NonlinearModel& model = *problem.nonlinear();
  Box inputs;
  for (const ModelInput& x : model.inputs)
    inputs.push_back(add(point(x.values[sample]), point(shift * x.accuracy[sample])));
  Rationals misses;
  for (std::size_t i = 0; i < model.outputs.size(); ++i) {
    const Image image = image_of(model.outputs[i], at, inputs);
    const double miss =
        radius_about(image.range, problem.outputs()[sample * model.outputs.size() + i]);
    if (image.defined != Defined::everywhere || !std::isfinite(miss)) return std::nullopt;
    misses.emplace_back(miss);
  }
  return misses;
}

bool fits_rows(const Problem& problem, VectorView at) {
  const std::size_t m = problem.output_count();
  const Rationals exact = rationals_of(at);
  const Box box = box_around(at);
  std::size_t broken = 0;
  Rational energy;
  for (std::size_t sample = 0; sample < problem.sample_count(); ++sample) {
    const auto take = [&](const std::optional<Rationals>& misses) {
      for (std::size_t i = 0; i < m; ++i) {
        if (!misses || (*misses)[i] > row_bound(problem, sample * m + i)) return false;
      }
      if (problem.energy_bound()) energy += dot(*misses, *misses);
      return true;
    };
    bool holds = false;
    if (problem.nonlinear()) {
      for (const double shift : {0, 1, -1})
        holds = holds || take(nonlinear_misses(problem, sample, box, shift));
    } else {
      Rationals misses;
      for (std::size_t i = 0; i < m; ++i)
        misses.push_back(linear_miss(problem, sample * m + i, exact));
      holds = take(misses);
    }
    if (!holds && ++broken > problem.outlier_count()) return false;
  }
  return !problem.energy_bound() ||
         energy <= Rational(*problem.energy_bound()) * *problem.energy_bound();
}

/// Each noise-free output is affine in those before its run, so the rows leave a polyhedron of
/// them.
bool fits_output_error(const Problem& problem, VectorView at, double extra_noise) {
  const std::size_t order = problem.output_error()->order();
  const Rationals exact = rationals_of(at);
  ExactPolyhedron starts(order);
  // The last outputs, the latest first: factors on the starting ones, and then a constant.
  std::vector<Rationals> past;
  for (std::size_t row = 0; row < problem.row_count(); ++row) {
    if (row == 0 || problem.data_row(row) != problem.data_row(row - 1) + 1) {
      starts = ExactPolyhedron(order);
      past.assign(order, Rationals(order + 1));
      for (std::size_t i = 0; i < order; ++i) {
        past[i][i] = 1;
        starts.cut_to_strip({past[i].begin(), past[i].end() - 1}, -problem.regressors()[i][row],
                            problem.output_error()->past_bounds[i][row] + extra_noise);
      }
    }
    Rationals output(order + 1);
    for (std::size_t j = order; j < exact.size(); ++j)
      output.back() += exact[j] * problem.regressors()[j][row];
    for (std::size_t i = 0; i < order; ++i) {
      for (std::size_t k = 0; k <= order; ++k) output[k] -= exact[i] * past[i][k];
    }
    starts.cut_to_strip({output.begin(), output.end() - 1}, problem.outputs()[row] - output.back(),
                        row_bound(problem, row) + extra_noise);
    if (starts.is_empty()) return false;
    past.insert(past.begin(), std::move(output));
    past.pop_back();
  }
  return true;
}

/// Holds a row's error wherever the model has a value. A past output counts as an uncertain
/// regressor.
Interval errors_over(const Problem& problem, std::size_t row, const Box& box) {
  const std::size_t sample = row / problem.output_count();
  const auto as_typed = [](double value, Rounding rounding) {
    return around(value, 2 * (rounding.relative * std::abs(value) + rounding.absolute));
  };
  Interval error = as_typed(problem.outputs()[row], problem.output_rounding());
  if (const auto& model = problem.nonlinear()) {
    Box inputs;
    for (const ModelInput& x : model->inputs)
      inputs.push_back(
          around(x.values[sample], add_upward(x.rounding[sample], x.accuracy[sample])));
    const Image image = image_of(model->outputs[row % problem.output_count()], box, inputs);
    return image.defined == Defined::nowhere ? empty_interval : subtract(error, image.range);
  }
  for (std::size_t j = 0; j < box.size(); ++j) {
    double spread = problem.regressor_bounds().empty() ? 0 : problem.regressor_bounds()[j][row];
    if (problem.output_error() && j < problem.output_error()->order())
      spread = add_upward(spread, problem.output_error()->past_bounds[j][row]);
    const Interval x = as_typed(problem.regressors()[j][row], problem.regressor_rounding()[j]);
    error = subtract(error, multiply(add(x, {-spread, spread}), box[j]));
  }
  return error;
}

bool is_refuted_whole(const Problem& problem, const Box& box) {
  if (is_empty(intersect(box, problem.prior()))) return true;
  for (const Constraint& constraint : problem.constraints()) {
    const Image image = image_of(constraint.function, box);
    if (image.defined == Defined::nowhere || image.range.lower > 0 ||
        (constraint.is_equality && image.range.upper < 0))
      return true;
  }
  const std::size_t m = problem.output_count();
  std::size_t broken = 0;
  Interval energy = point(0);
  for (std::size_t sample = 0; sample < problem.sample_count(); ++sample) {
    bool holds = true;
    for (std::size_t row = sample * m; row < (sample + 1) * m; ++row) {
      const Interval error = errors_over(problem, row, box);
      const double least = std::max({error.lower, -error.upper, 0.0});
      holds = holds && least <= row_bound(problem, row);
      if (holds) energy = add(energy, multiply(point(least), point(least)));
    }
    if (!holds && ++broken > problem.outlier_count()) return true;
  }
  const Interval most = point(problem.energy_bound().value_or(0));
  return problem.energy_bound() && problem.outlier_count() == 0 &&
         energy.lower > multiply(most, most).upper;
}

}  // namespace

double row_bound(const Problem& problem, std::size_t row) {
  return problem.noise_bound() ? (*problem.noise_bound())[row] : problem.energy_bound().value_or(0);
}

std::optional<Halfspace> exact_side_of(const Constraint& constraint) {
  if (!constraint.is_linear() || constraint.offset.width() != 0) return std::nullopt;
  Halfspace side{.offset = -constraint.offset.lower};
  for (const Interval coefficient : constraint.coefficients) {
    if (coefficient.width() != 0) return std::nullopt;
    side.normal.push_back(coefficient.lower);
  }
  return side;
}

bool is_feasible(const Problem& problem, VectorView point) {
  if (is_empty(intersect(box_around(point), problem.prior())) ||
      !std::ranges::all_of(problem.constraints(),
                           [&](const Constraint& each) { return meets(each, point); }))
    return false;
  if (!problem.output_error()) return fits_rows(problem, point);
  return !problem.energy_bound() && fits_output_error(problem, point, 0);
}

bool is_refuted(const Problem& problem, const Box& box) {
  std::vector<std::pair<Box, std::size_t>> open{{box, 0}};
  for (std::size_t count = 0; count < most_boxes && !open.empty(); ++count) {
    auto [part, depth] = std::move(open.back());
    open.pop_back();
    if (is_refuted_whole(problem, part)) continue;
    if (!is_bounded(part) || depth == most_halvings * box.size()) return false;
    Interval& side = *std::ranges::max_element(part, {}, &Interval::width);
    const Interval whole = side;
    side.upper = whole.midpoint();
    open.emplace_back(part, depth + 1);
    side = {whole.midpoint(), whole.upper};
    open.emplace_back(std::move(part), depth + 1);
  }
  return open.empty();
}

bool is_infeasible(const Problem& problem, VectorView point, double tolerance) {
  return is_refuted_whole(problem, box_around(point, tolerance)) ||
         (problem.output_error() && problem.outlier_count() == 0 &&
          problem.regressor_bounds().empty() &&
          !fits_output_error(problem, point, tolerance + typed_rounding));
}

}  // namespace hullfit::contract
