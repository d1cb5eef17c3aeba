#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/free_directions.hpp>
#include <hullfit/solve/least_squares_bound.hpp>
#include <utility>

namespace hullfit::solve {
namespace {

/// Rows summed in doubles before the sums move to `Wide`, which keeps their error small.
constexpr std::size_t batch_rows = 64;

/// Below this, rounding would widen a set more than fourfold, and nothing is claimed.
constexpr Wide least_stiffness = 0.25L;

struct Sums {
  /// [B r]ᵀ[B r], the lower triangle.
  std::vector<Wide> products;
  /// The squared norms of the weighted regressors, then of the weighted output and the weights.
  std::vector<Wide> squares;

  Sums(std::size_t rank, std::size_t n) : products((rank + 1) * (rank + 1)), squares(n + 2) {}

  void add(const Sums& other) {
    for (std::size_t i = 0; i < products.size(); ++i) products[i] += other.products[i];
    for (std::size_t i = 0; i < squares.size(); ++i) squares[i] += other.squares[i];
  }
};

Sums sum_rows(const Strips& strips, const Column& weights, const Frame& frame, std::size_t first,
              std::size_t end, const std::function<void(std::size_t, VectorView)>& visit) {
  const std::size_t n = frame.origin.size();
  const std::size_t width = frame.rank + 1;
  Sums sums(frame.rank, n);
  Vector x(n);
  Vector entries(width);
  Vector batch(width * width);
  for (std::size_t row = first; row < end; ++row) {
    const Wide weight = weights[row];
    for (std::size_t j = 0; j < n; ++j) {
      x[j] = strips.regressors[j][row];
      sums.squares[j] += weight * x[j] * weight * x[j];
    }
    sums.squares[n] += weight * strips.outputs[row] * weight * strips.outputs[row];
    sums.squares[n + 1] += weight * weight;
    for (std::size_t k = 0; k < frame.rank; ++k) {
      const VectorView used = VectorView(x).first(frame.rank == n ? k + 1 : n);
      entries[k] = static_cast<double>(weight * wide_dot(used, frame.axes[k]).value);
    }
    entries.back() =
        static_cast<double>(weight * (strips.outputs[row] - wide_dot(x, frame.origin).value));
    if (visit) visit(row, VectorView(entries).first(frame.rank));
    // The residual's square could leave a double's range.
    sums.products.back() += static_cast<Wide>(entries.back()) * entries.back();
    for (std::size_t i = 0; i < width; ++i) {
      for (std::size_t k = 0; k <= i && k < frame.rank; ++k)
        batch[i * width + k] += entries[i] * entries[k];
    }
    if ((row - first) % batch_rows != batch_rows - 1 && row + 1 != end) continue;
    for (std::size_t i = 0; i < batch.size(); ++i) sums.products[i] += std::exchange(batch[i], 0);
  }
  return sums;
}

}  // namespace

double BoundedFit::reach(double energy) const {
  // ‖Bz‖ ≥ (1 − skew)·‖z‖, and ‖Bz‖ ≤ energy + ‖r‖ + ‖d‖.
  const Wide stiffness = 1.0L - skew - matrix_error;
  if (!(stiffness > least_stiffness)) return infinity;
  return round_up((static_cast<Wide>(energy) + residual_norm.upper + residual_error) / stiffness *
                  (1 + wide_error(0)));
}

double BoundedFit::drift(double energy) const {
  const Wide far = reach(energy);
  return std::isinf(far) ? infinity
                         : round_up((residual_error + matrix_error * far) * (1 + wide_error(0)));
}

BoundedFit bounded_fit(const Problem& problem, const Column& weights, const Context& context,
                       const std::function<void(std::size_t row, VectorView whitened)>& visit) {
  const StandardArithmetic standard;
  constexpr std::size_t task_rows = 1 << 14;
  const Strips strips = Strips::of(problem);
  const std::size_t n = problem.parameter_count();
  BoundedFit fit{least_squares(strips, weights, problem.regressor_rounding(), context)};
  prove_free_axes(fit.frame, problem, context);
  const Frame& frame = fit.frame;
  const std::size_t rank = frame.rank;
  std::vector<Sums> parts((strips.size() + task_rows - 1) / task_rows, Sums(0, 0));
  context.parallel_for(parts.size(), [&](std::size_t task) {
    parts[task] = sum_rows(strips, weights, frame, task * task_rows,
                           std::min(strips.size(), (task + 1) * task_rows), visit);
  });
  Sums sums(rank, n);
  for (const Sums& part : parts) sums.add(part);

  // How far each weighted column may be from the numbers as typed, with this file's rounding.
  const auto column_rounding = [&](std::size_t column, Rounding rounding) {
    return (rounding.relative + wide_error(n)) * std::sqrt(sums.squares[column]) +
           rounding.absolute * std::sqrt(sums.squares[n + 1]);
  };
  const auto rounding_along = [&](const Vector& direction) {
    Wide total = 0;
    for (std::size_t j = 0; j < n; ++j)
      total += column_rounding(j, problem.regressor_rounding()[j]) * std::abs(direction[j]);
    return total;
  };
  const Wide long_sum = wide_error(std::min(strips.size(), task_rows) + parts.size());
  const Wide product_error = double_error(batch_rows) + long_sum;
  const Wide residual = std::sqrt(sums.products.back());
  Wide matrix_square = 0;
  Wide gradient_square = 0;
  Wide skew_square = 0;
  Wide trace = 0;
  for (std::size_t k = 0; k < rank; ++k) {
    matrix_square += std::pow(rounding_along(frame.axes[k]), 2);
    gradient_square += std::pow(sums.products[rank * (rank + 1) + k], 2);
    const Wide* row = &sums.products[k * (rank + 1)];
    for (std::size_t i = 0; i < k; ++i) skew_square += 2 * row[i] * row[i];
    skew_square += (row[k] - 1) * (row[k] - 1);
    trace += row[k];
  }
  // The spare per cent covers the rounding of these few sums and roots.
  constexpr Wide spare = 1.01L;
  fit.residual_norm = {round_down(residual * (1 - long_sum)), round_up(residual * (1 + long_sum))};
  fit.residual_error = round_up(spare * (column_rounding(n, problem.output_rounding()) +
                                         rounding_along(frame.origin) + unit_roundoff * residual));
  fit.matrix_error =
      round_up(spare * (std::sqrt(matrix_square) + unit_roundoff * std::sqrt(trace)));
  fit.gradient =
      round_up(spare * (std::sqrt(gradient_square) + product_error * std::sqrt(trace) * residual));
  fit.skew = round_up(spare * (std::sqrt(skew_square) + product_error * trace));
  const auto is_exact = [](const Box& direction) { return as_point(direction).has_value(); };
  if (!frame.is_proved() ||
      !std::all_of(frame.null_directions.begin(), frame.null_directions.end(), is_exact)) {
    fit.matrix_error = infinity;
  }
  return fit;
}

}  // namespace hullfit::solve
