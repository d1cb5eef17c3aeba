#include "quantities.hpp"

#include <fmt/core.h>

#include <hullfit/expression/evaluate.hpp>
#include <hullfit/sdk/errors.hpp>

namespace hullfit::model {
namespace {

using expression::Ball;

constexpr std::size_t batch_size = 2048;
/// Up to this many samples, exact arithmetic on all of them takes only milliseconds.
constexpr std::size_t most_refined_samples = 1000;
/// Rounding beyond this share of a value comes from cancellation, and counts as absolute.
constexpr double most_relative_rounding = 64 * unit_roundoff;
constexpr std::string_view must_be_finite = "but must be a finite number of size at most 1e100";

std::size_t batch_count(std::size_t count) { return (count + batch_size - 1) / batch_size; }

bool varies_by_row(const Formula& formula) {
  return mentions(formula.expression, Operation::column) ||
         mentions(formula.expression, Operation::row);
}

/// Of a column as it was read. It stops at the first cell that is not a whole number.
Rounding reading_rounding(const Column& values, Digits digits) {
  if (digits == Digits::lost) return {unit_roundoff, std::numeric_limits<double>::denorm_min()};
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (expression::reading_error(values[i], digits) > 0) return {};
  }
  return {0, 0};
}

/// A value whose error has no useful bound is as unusable as one that is undefined.
double usable_value(Ball ball) {
  if (std::isnan(ball.value) || ball.error <= largest_value) return ball.value;
  return ball.undecided ? std::nan("") : infinity;
}

}  // namespace

void cover(Rounding& rounding, double value, double error) {
  const double size = std::abs(value);
  if (error == 0 || error < rounding.relative * size) return;
  if (size > 0) {
    const double share = next_up(error / size);
    rounding.relative = std::max(rounding.relative, std::min(share, most_relative_rounding));
    if (share <= most_relative_rounding) return;
  }
  rounding.absolute =
      std::max(rounding.absolute, next_up(error - next_down(most_relative_rounding * size)));
}

Quantities::Quantities(const Model& model, const Rows& rows, const Positions& positions,
                       const std::function<std::string(std::size_t)>& describe_row,
                       const Context& context)
    : model_(model),
      rows_(rows),
      positions_(positions),
      describe_row_(describe_row),
      context_(context) {}

Quantities Quantities::earlier(std::ptrdiff_t lag, Positions& positions) const {
  positions = positions_;
  positions.first = expression::lagged(positions.first, lag);
  for (std::size_t& each : positions.listed) each = expression::lagged(each, lag);
  return {model_, rows_, positions, describe_row_, context_};
}

void Quantities::in_parallel(std::size_t count,
                             const std::function<void(std::size_t)>& task) const {
  (count > 16 ? context_ : Context()).parallel_for(count, task);
}

std::size_t Quantities::value_count(const Formula& formula) const {
  return varies_by_row(formula) ? positions_.count : 1;
}

Column Quantities::column_of(Vector values) const {
  if (values.size() == 1) return Column::constant(values.front(), positions_.count);
  return values;
}

void Quantities::for_each_batch(
    const Formula& formula, std::size_t count,
    const std::function<void(std::size_t, std::size_t, const std::vector<Ball>&)>& take) const {
  const bool is_short =
      count <= most_refined_samples && !(positions_.is_part && varies_by_row(formula));
  const expression::Refine refine =
      is_short ? expression::Refine::inexact : expression::Refine::undecided;
  in_parallel(batch_count(count), [&](std::size_t batch) {
    const std::size_t first = batch * batch_size;
    std::vector<std::size_t> at(std::min(batch_size, count - first));
    for (std::size_t i = 0; i < at.size(); ++i) at[i] = positions_[first + i];
    take(batch, first, evaluate_rows(formula.expression, rows_, at, refine));
  });
}

Quantity Quantities::nominal(const Formula& formula) const {
  const Node& node = *formula.expression;
  if (node.operation == Operation::column && positions_.listed.empty()) {
    const Column values = rows_.columns[node.index].slice(
        expression::lagged(positions_.first, node.lag), positions_.count);
    return {values, zeros(), reading_rounding(values, rows_.digits[node.index])};
  }
  struct Batch {
    Rounding rounding{0, 0};
    std::vector<std::pair<std::size_t, double>> undecided;
  };
  Vector numbers(value_count(formula));
  std::vector<Batch> batches(batch_count(numbers.size()));
  const bool has_others = numbers.size() > 1 || (positions_.is_part && varies_by_row(formula));
  for_each_batch(formula, numbers.size(),
                 [&](std::size_t batch, std::size_t first, const std::vector<Ball>& balls) {
                   for (std::size_t i = 0; i < balls.size(); ++i) {
                     numbers[first + i] = usable_value(balls[i]);
                     if (balls[i].undecided && has_others) {
                       batches[batch].undecided.emplace_back(first + i, balls[i].error);
                     } else {
                       cover(batches[batch].rounding, balls[i].value, balls[i].error);
                     }
                   }
                 });
  Quantity result{column_of(std::move(numbers)), zeros()};
  require(formula, result.values, -largest_value, must_be_finite);
  Vector radii;
  for (const Batch& batch : batches) {
    result.rounding = larger(result.rounding, batch.rounding);
    for (const auto& [sample, error] : batch.undecided) {
      radii.resize(positions_.count);
      radii[sample] = error;
      result.undecided.push_back(sample);
    }
  }
  if (!radii.empty()) result.radii = std::move(radii);
  return result;
}

Quantity Quantities::measured(const Formula& formula) const {
  // The accuracy of each uncertain column, at each lag at which the formula reads it.
  std::map<std::pair<std::size_t, std::ptrdiff_t>, Column> accuracies;
  for_each_leaf(formula.expression, [&](const Node& leaf) {
    const auto found = model_.accuracies.find(leaf.index);
    if (leaf.operation != Operation::column || found == model_.accuracies.end()) return;
    Positions positions;
    accuracies[{leaf.index, leaf.lag}] = earlier(leaf.lag, positions).bound(found->second);
  });
  Quantity result = nominal(formula);
  if (accuracies.empty()) return result;
  const Node& bare = formula.expression->operation == Operation::negate
                         ? *formula.expression->operands[0]
                         : *formula.expression;
  if (bare.operation == Operation::column) {
    result.radii = accuracies.begin()->second;
    return result;
  }

  const auto range_at = [&](std::size_t sample) {
    return expression::evaluate_from_leaves<Interval>(formula.expression, [&](const Node& leaf) {
      const Interval reading = read_leaf(leaf, rows_, positions_[sample]).range();
      const auto found = accuracies.find({leaf.index, leaf.lag});
      if (leaf.operation != Operation::column || found == accuracies.end()) return reading;
      const double off = found->second[sample] == 0 ? 0 : next_up(found->second[sample]);
      return expression::add(reading, {-off, off});
    });
  };
  Vector middles(positions_.count);
  Vector radii(positions_.count);
  in_parallel(batch_count(middles.size()), [&](std::size_t batch) {
    for (std::size_t i = batch * batch_size; i < std::min(middles.size(), (batch + 1) * batch_size);
         ++i) {
      const Ball ball = Ball::of(range_at(i));
      middles[i] = ball.value;
      radii[i] = ball.error;
    }
  });
  result = {std::move(middles), std::move(radii)};
  require({{}, formula.place, "the uncertainty of " + formula.role}, result.radii, 0,
          "because noise.columns lets a reading reach a pole or leave a function's domain");
  return result;
}

ModelInput Quantities::input(const Formula& formula) const {
  Vector values(value_count(formula));
  Vector errors(values.size());
  for_each_batch(formula, values.size(),
                 [&](std::size_t, std::size_t first, const std::vector<Ball>& balls) {
                   for (std::size_t i = 0; i < balls.size(); ++i) {
                     values[first + i] = usable_value(balls[i]);
                     errors[first + i] = balls[i].error;
                   }
                 });
  ModelInput result{column_of(std::move(values)), column_of(std::move(errors)), zeros()};
  require(formula, result.values, -largest_value, must_be_finite);
  if (result.rounding.is_zero()) result.rounding = zeros();
  return result;
}

Column Quantities::bound(const Formula& formula) const {
  Column values;
  const Node& node = *formula.expression;
  if (node.operation == Operation::column && rows_.digits[node.index] != Digits::lost) {
    values = nominal(formula).values;
  } else {
    Vector numbers(value_count(formula));
    for_each_batch(formula, numbers.size(),
                   [&](std::size_t, std::size_t first, const std::vector<Ball>& balls) {
                     for (std::size_t i = 0; i < balls.size(); ++i) {
                       const Ball ball = balls[i];
                       const double value = usable_value(ball);
                       const bool is_nearest = ball.error <= unit_roundoff * std::abs(value);
                       numbers[first + i] =
                           is_nearest || !std::isfinite(value) ? value : ball.range().upper;
                     }
                   });
    values = column_of(std::move(numbers));
    require(formula, values, -largest_value, must_be_finite);
  }
  require(formula, values, 0, "but a bound cannot be negative");
  return values;
}

void Quantities::require(const Formula& formula, const Column& values, double least,
                         std::string_view rule) const {
  for (std::size_t i = 0; i < (values.is_constant() ? 1 : values.size()); ++i) {
    if (values[i] >= least && values[i] <= largest_value) continue;
    const bool is_at_row = !formula.expression || varies_by_row(formula);
    Source{{}, formula.place}.fail(
        fmt::format("{} is {}{}, {}", formula.role,
                    std::isnan(values[i]) ? "undefined" : fmt::format("{}", values[i]),
                    is_at_row ? " at " + describe_row_(positions_[i]) : "", rule));
  }
}

}  // namespace hullfit::model
