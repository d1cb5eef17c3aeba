#include "row_points.hpp"

#include <hullfit/expression/function.hpp>

#include "quick_interval.hpp"

namespace hullfit::search {
namespace {

/// A stated accuracy has been rounded outward by less than this share of itself.
constexpr double accuracy_rounding = 1e-13;

}  // namespace

RowPoints::RowPoints(const FunctionRows& rows)
    : rows_(rows),
      inputs_(rows.inputs.size()),
      input_slopes_(rows.inputs.size()),
      ranges_(rows.inputs.size()) {
  gradients_.reserve(rows.functions.size());
  arithmetic_.reserve(rows.functions.size());
  for (const Function& function : rows.functions) {
    gradients_.emplace_back(function);
    arithmetic_.push_back({function.steps, {}, {}, 0});
  }
}

// Uncertain inputs move against the error, by the same share of their accuracies as the error is of
// all that is allowed. So the result is 1 just where they and the bound are used up.
double RowPoints::residual(std::size_t row, VectorView point, std::span<double> gradient) {
  const std::size_t sample = row / rows_.output_count();
  Gradient& function = gradients_[row % rows_.output_count()];
  for (std::size_t i = 0; i < inputs_.size(); ++i) inputs_[i] = rows_.inputs[i].values[sample];
  double error = function.value(point, inputs_) - rows_.outputs[row];
  double unit = rows_.unit(row);
  work_ += 2 + function.step_count() * (gradient.empty() ? 1 : 2) / 2;
  if (!rows_.uncertain_inputs.empty() && std::isfinite(error)) {
    std::ranges::fill(input_slopes_, 0);
    function.add_derivatives(1, {}, input_slopes_);
    double reach = 0;
    for (const std::size_t i : rows_.uncertain_inputs) {
      if (!std::isfinite(input_slopes_[i])) input_slopes_[i] = 0;
      reach += std::abs(input_slopes_[i]) * rows_.inputs[i].accuracy[sample];
    }
    unit += reach;
    const double share = std::clamp(error / unit, -1.0, 1.0);
    for (const std::size_t i : rows_.uncertain_inputs)
      inputs_[i] -= share * std::copysign(rows_.inputs[i].accuracy[sample], input_slopes_[i]);
    error = function.value(point, inputs_) - rows_.outputs[row] + share * reach;
    work_ += function.step_count();
  }
  if (!std::isfinite(error / unit)) return std::nan("");
  if (!gradient.empty()) function.add_derivatives(1 / unit, gradient, {});
  return error / unit;
}

void RowPoints::set_box(const Box& box) {
  point_.resize(box.size());
  for (std::size_t j = 0; j < box.size(); ++j) point_[j] = box[j].midpoint();
  for (AffineArithmetic& each : arithmetic_) each.set_parameters(box);
}

Interval RowPoints::error_of(std::size_t row) {
  const std::size_t output = rows_.output_count() == 1 ? 0 : row % rows_.output_count();
  AffineArithmetic& arithmetic = arithmetic_[output];
  work_ += 2 + arithmetic.row_steps();
  if (arithmetic.evaluate(ranges_) != expression::Defined::everywhere) return {};
  const Interval value = arithmetic[rows_.functions[output].steps.size() - 1].range;
  return quick::add(value, expression::point(-rows_.outputs[row]));
}

bool RowPoints::holds(std::size_t row, Interval error) const {
  if (rows_.kind == Residual::Kind::at_most_zero) return error.upper <= 0;
  return error.magnitude() <= rows_.inner_bound(row);
}

void RowPoints::take_chosen_inputs(std::size_t sample, double exaggeration) {
  for (const std::size_t i : rows_.uncertain_inputs) {
    const ModelInput& input = rows_.inputs[i];
    const double reach = input.accuracy[sample] * (1 - accuracy_rounding);
    const double shift = exaggeration == 0 ? inputs_[i] - input.values[sample]
                                           : exaggeration * std::copysign(reach, input_slopes_[i]);
    ranges_[i] = quick::add(rows_.input_range(i, sample, false),
                            expression::point(std::clamp(shift, -reach, reach)));
  }
}

// A continuous error that is low enough for some inputs and high enough for others is within the
// bound for some in between.
bool RowPoints::holds_between_inputs(std::size_t sample) {
  if (rows_.output_count() > 1 || expression::may_jump(rows_.functions.front())) return false;
  const double bound = rows_.inner_bound(sample);
  take_chosen_inputs(sample, -1);
  const double low = error_of(sample).upper;
  take_chosen_inputs(sample, 1);
  const double high = error_of(sample).lower;
  for (const std::size_t i : rows_.uncertain_inputs)
    ranges_[i] = rows_.input_range(i, sample, true);
  // With an inner bound below zero the error must be seen on both sides of all its rounding.
  return low <= bound && high >= -bound && error_of(sample).is_bounded();
}

RowPoints::Verdict RowPoints::judge(std::size_t sample) {
  const std::size_t first = sample * rows_.output_count();
  const std::size_t last = first + rows_.output_count();
  const auto judge_rows = [&] {
    Verdict verdict{true, 0};
    for (std::size_t row = first; row < last; ++row) {
      const Interval error = error_of(row);
      verdict = {verdict.is_proved && holds(row, error),
                 std::max(verdict.size, error.magnitude() / rows_.unit(row))};
    }
    return verdict;
  };
  for (std::size_t i = 0; i < ranges_.size(); ++i) ranges_[i] = rows_.input_range(i, sample, false);
  Verdict verdict = judge_rows();
  if (rows_.uncertain_inputs.empty() || verdict.is_proved) return verdict;
  // The outputs share their inputs, so each row's choice of them is tried for all.
  verdict.size = 0;
  for (std::size_t row = first; row < last; ++row) {
    const double size = std::abs(residual(row, point_, {}));
    if (std::isnan(size)) return {};
    verdict.size = std::max(verdict.size, size);
    take_chosen_inputs(sample, 0);
    verdict.is_proved = verdict.is_proved || judge_rows().is_proved;
  }
  verdict.is_proved = verdict.is_proved || holds_between_inputs(sample);
  return verdict;
}

}  // namespace hullfit::search
