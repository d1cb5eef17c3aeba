#include <Eigen/QR>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/frame.hpp>

#include "least_squares.hpp"

namespace hullfit::solve {
namespace {

using Eigen::Index;
template <typename Scalar>
using Dense = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic>;

/// A column nearer than this to those before it, relative to its length, has lost too many digits
/// in doubles, and the factor is worked out again in `Wide`. So too if its squares could overflow.
constexpr Wide least_distance_in_doubles = 1e-3L;
constexpr Wide most_length_in_doubles = 1e100L;
/// However ill-conditioned the rest, a larger entry of a free axis is never taken for rounding.
constexpr Wide most_rounding_in_axis = 1e-6L;

/// The Householder reflection that clears column k below its diagonal, in place.
template <typename Scalar>
void reflect(Dense<Scalar>& matrix, Index rows, Index k) {
  Eigen::Matrix<Scalar, Eigen::Dynamic, 1> workspace(matrix.cols());
  Scalar tau = 0;
  Scalar diagonal = 0;
  auto column = matrix.col(k).segment(k, rows - k);
  column.makeHouseholderInPlace(tau, diagonal);
  matrix.block(k, k + 1, rows - k, matrix.cols() - k - 1)
      .applyHouseholderOnTheLeft(column.tail(rows - k - 1), tau, workspace.data());
  column.setZero();
  column(0) = diagonal;
}

template <typename Scalar>
void triangularize(Dense<Scalar>& matrix, Index rows) {
  for (Index k = 0; k < std::min(rows, matrix.cols()); ++k) reflect(matrix, rows, k);
}

/// R of the weighted [X y], reduced a cache-sized block at a time so that X is never copied.
template <typename Scalar>
Dense<Wide> triangular_factor(const Strips& strips, const Column& weights, const Context& context) {
  constexpr std::size_t task_rows = 1 << 16;
  constexpr std::size_t batch_rows = 512;
  const std::size_t n = strips.regressors.size();
  const auto width = static_cast<Index>(n + 1);
  std::vector<Dense<Wide>> parts((strips.size() + task_rows - 1) / task_rows);
  context.parallel_for(parts.size(), [&](std::size_t task) {
    Dense<Scalar> stack = Dense<Scalar>::Zero(width + Index{batch_rows}, width);
    const std::size_t end = std::min(strips.size(), (task + 1) * task_rows);
    for (std::size_t first = task * task_rows; first < end; first += batch_rows) {
      context.check_cancelled();
      const std::size_t count = std::min(batch_rows, end - first);
      for (std::size_t j = 0; j <= n; ++j) {
        const Column& column = j < n ? strips.regressors[j] : strips.outputs;
        Scalar* target = &stack(width, static_cast<Index>(j));
        for (std::size_t i = 0; i < count; ++i) {
          target[i] = static_cast<Scalar>(weights[first + i]) * column[first + i];
        }
      }
      triangularize(stack, width + static_cast<Index>(count));
    }
    parts[task] = stack.topRows(width).template cast<Wide>();
  });
  Dense<Wide> stack(width * static_cast<Index>(parts.size()), width);
  for (std::size_t i = 0; i < parts.size(); ++i) {
    stack.middleRows(width * static_cast<Index>(i), width) = parts[i];
  }
  if (parts.size() > 1) triangularize(stack, stack.rows());
  return stack.topRows(width);
}

/// Whether doubles were enough: no column is nearly dependent on those before, or out of range.
bool is_well_conditioned(const Dense<Wide>& factor) {
  for (Index j = 0; j + 1 < factor.cols(); ++j) {
    const Wide length = factor.col(j).norm();
    if (!(std::abs(factor(j, j)) > least_distance_in_doubles * length &&
          length > 1 / most_length_in_doubles && length < most_length_in_doubles)) {
      return false;
    }
  }
  return factor.allFinite();
}

Dense<Wide> accurate_factor(const Strips& strips, const Column& weights, const Context& context) {
  Dense<Wide> factor = triangular_factor<double>(strips, weights, context);
  if (!is_well_conditioned(factor)) factor = triangular_factor<Wide>(strips, weights, context);
  return factor;
}

/// The solution of the leading `size` rows of an upper triangular system.
std::vector<Wide> back_substitute(const Dense<Wide>& upper, Index size, const Wide* right) {
  std::vector<Wide> solution(right, right + size);
  for (Index i = size - 1; i >= 0; --i) {
    Wide& entry = solution[static_cast<std::size_t>(i)];
    for (Index j = i + 1; j < size; ++j)
      entry -= upper(i, j) * solution[static_cast<std::size_t>(j)];
    entry /= upper(i, i);
  }
  return solution;
}

/// The factor with unit columns, of which the `rank` independent ones come first.
struct Ordered {
  Dense<Wide> factor;
  std::vector<std::size_t> order;
  std::vector<Wide> lengths;
  Index rank = 0;
};

/// Column pivoting: take next the column that stands farthest from those taken.
void move_independent_first(Ordered& ordered, Wide threshold) {
  Dense<Wide>& factor = ordered.factor;
  const Index n = factor.cols() - 1;
  for (Index& k = ordered.rank; k < n; ++k) {
    Index farthest = k;
    Wide largest = 0;
    for (Index j = k; j < n; ++j) {
      const Wide distance = factor.col(j).tail(n + 1 - k).norm();
      if (!(distance > largest)) continue;
      largest = distance;
      farthest = j;
    }
    if (largest <= threshold) return;
    factor.col(k).swap(factor.col(farthest));
    std::swap(ordered.order[static_cast<std::size_t>(k)],
              ordered.order[static_cast<std::size_t>(farthest)]);
    reflect(factor, n + 1, k);
  }
}

Ordered order_columns(Dense<Wide> factor, const std::vector<Rounding>& rounding, Wide weight_norm,
                      Wide& threshold) {
  const auto n = static_cast<std::size_t>(factor.cols() - 1);
  Ordered natural{std::move(factor), std::vector<std::size_t>(n), std::vector<Wide>(n)};
  std::iota(natural.order.begin(), natural.order.end(), 0);
  threshold = 0;
  for (std::size_t j = 0; j < n; ++j) {
    auto column = natural.factor.col(static_cast<Index>(j));
    const Wide length = column.norm();
    const Wide absolute_rounding = rounding[j].absolute * weight_norm;
    // A column that is all rounding says nothing about its parameter.
    const bool is_void = length <= 4 * absolute_rounding;
    natural.lengths[j] = is_void ? 1 : length;
    column *= is_void ? 0 : 1 / length;
    if (!is_void)
      threshold += 2 * (std::max(rounding[j].relative, unit_roundoff) + absolute_rounding / length);
  }
  Ordered pivoted = natural;
  move_independent_first(pivoted, threshold);
  natural.rank = pivoted.rank;
  return static_cast<std::size_t>(pivoted.rank) == n ? natural : pivoted;
}

}  // namespace

Matrix triangular_columns(const Strips& strips, const Column& weights, const Context& context) {
  const Dense<double> factor = accurate_factor(strips, weights, context).cast<double>();
  Matrix columns;
  for (const auto column : factor.colwise()) columns.emplace_back(column.begin(), column.end());
  return columns;
}

Frame least_squares(const Strips& strips, const Column& weights,
                    const std::vector<Rounding>& rounding, const Context& context) {
  const std::size_t n = strips.regressors.size();
  Dense<Wide> factor = accurate_factor(strips, weights, context);
  Wide weight_square = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    weight_square += static_cast<Wide>(weights[i]) * weights[i];
  }
  Wide threshold = 0;
  const Ordered ordered =
      order_columns(std::move(factor), rounding, std::sqrt(weight_square), threshold);
  const auto rank = static_cast<std::size_t>(ordered.rank);

  const auto in_parameters = [&](const std::vector<Wide>& entries) {
    Vector result(n);
    for (std::size_t i = 0; i < entries.size(); ++i) {
      result[ordered.order[i]] =
          static_cast<double>(entries[i] / ordered.lengths[ordered.order[i]]);
    }
    return result;
  };
  const auto solve_column = [&](std::size_t j) {
    return back_substitute(ordered.factor, ordered.rank, &ordered.factor(0, static_cast<Index>(j)));
  };

  Frame frame{.origin = in_parameters(solve_column(n)), .rank = rank};
  std::vector<Wide> sensitivity(rank);
  for (std::size_t k = 0; k < rank; ++k) {
    std::vector<Wide> unit(k + 1);
    unit[k] = 1;
    const std::vector<Wide> axis =
        back_substitute(ordered.factor, static_cast<Index>(k + 1), unit.data());
    for (std::size_t i = 0; i <= k; ++i) sensitivity[i] += std::abs(axis[i]);
    frame.axes.push_back(in_parameters(axis));
  }
  for (std::size_t k = rank; k < n; ++k) {
    std::vector<Wide> axis = solve_column(k);
    // An entry that rounding alone could have made is no reason to suspect its parameter.
    for (std::size_t i = 0; i < rank; ++i) {
      if (std::abs(axis[i]) <= std::min(threshold * sensitivity[i], most_rounding_in_axis))
        axis[i] = 0;
    }
    axis.resize(k + 1);
    axis[k] = -1;
    frame.axes.push_back(in_parameters(axis));
  }
  return frame;
}

}  // namespace hullfit::solve
