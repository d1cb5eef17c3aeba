// A QR factor of a sample of the rows makes all of them nearly orthonormal. Their normal equations
// are then as accurate as a QR factor of all, and far quicker.
#include <Eigen/Cholesky>
#include <Eigen/QR>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/least_squares_fit.hpp>

#include "internal/scan.hpp"

namespace hullfit::solve {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// With a smaller reciprocal condition the normal equations lose over six digits: the sample has
/// missed rows that matter.
constexpr double least_reciprocal_condition = 1e-6;

/// Regressors that are this many times their rounding from dependent need no closer look.
constexpr double clear_independence = 1e9;

/// A frame that makes the rows orthonormal. Doubles do for that, and are far quicker with many
/// parameters, unless the rank is in doubt.
Frame orthonormal_frame(const Strips& strips, const std::vector<Rounding>& rounding,
                        const Context& context) {
  const Column weights = reciprocal_bounds(strips, 1);
  const auto n = static_cast<Index>(rounding.size());
  const auto rows = static_cast<Index>(strips.size());
  if (rows < n) return least_squares(strips, weights, rounding, context);
  MatrixXd weighted(rows, n + 1);
  VectorXd errors = VectorXd::Zero(n);
  for (std::size_t j = 0; j <= rounding.size(); ++j) {
    const Column& column = j < rounding.size() ? strips.regressors[j] : strips.outputs;
    for (std::size_t row = 0; row < strips.size(); ++row) {
      weighted(static_cast<Index>(row), static_cast<Index>(j)) = weights[row] * column[row];
      if (j == rounding.size()) continue;
      const double error =
          weights[row] * (rounding[j].absolute +
                          std::abs(column[row]) * std::max(rounding[j].relative, unit_roundoff));
      errors(static_cast<Index>(j)) += error * error;
    }
  }
  const MatrixXd factor = weighted.householderQr().matrixQR().topRows(n);
  const MatrixXd axes =
      factor.leftCols(n).triangularView<Eigen::Upper>().solve(MatrixXd::Identity(n, n));
  if (!(clear_independence * (errors.cwiseSqrt().asDiagonal() * axes).norm() < 1))
    return least_squares(strips, weights, rounding, context);
  const VectorXd origin = axes * factor.col(n);
  Frame frame{.origin = {origin.begin(), origin.end()}, .rank = rounding.size()};
  for (Index k = 0; k < n; ++k) frame.axes.emplace_back(axes.col(k).begin(), axes.col(k).end());
  return frame;
}

/// For a frame of full rank, or of none.
MatrixXd gram_matrix(const Strips& strips, const Column& weights, const Frame& frame,
                     const Context& context) {
  const auto size = static_cast<Index>(frame.rank + 1);
  return MatrixXd::Map(gram_sums(strips, weights, frame, context).data(), size, size);
}

/// Moves the frame to the minimiser and makes its axes orthonormal. Returns the sum of squares, or
/// nothing if the frame was too far off for that.
std::optional<double> refine(Frame& frame, const MatrixXd& gram) {
  const auto rank = static_cast<Index>(frame.rank);
  const Eigen::LLT<MatrixXd> factor(gram.topLeftCorner(rank, rank));
  if (!gram.allFinite() || factor.info() != Eigen::Success ||
      !(factor.rcond() > least_reciprocal_condition)) {
    return std::nullopt;
  }
  const VectorXd slope = gram.row(rank).head(rank).transpose();
  Vector step(frame.axes.size());
  VectorXd::Map(step.data(), rank) = factor.solve(slope);
  frame.origin = frame.to_parameters(step);
  const MatrixXd& lower = factor.matrixLLT();
  for (Index k = 0; k < rank; ++k) {
    Vector& axis = frame.axes[static_cast<std::size_t>(k)];
    for (Index i = 0; i < k; ++i)
      add_scaled(axis, -lower(k, i), frame.axes[static_cast<std::size_t>(i)]);
    axis = scaled(axis, 1 / lower(k, k));
  }
  return std::max(gram(rank, rank) - slope.dot(VectorXd::Map(step.data(), rank)), 0.0);
}

Vector standard_errors(const Frame& frame, std::size_t rows, double squares) {
  const double deviation = rows > frame.rank
                               ? std::sqrt(squares / static_cast<double>(rows - frame.rank))
                               : std::nan("");
  Vector errors;
  for (std::size_t j = 0; j < frame.axes.size(); ++j) {
    Vector entries;
    for (const Vector& axis : frame.axes) entries.push_back(axis[j]);
    const bool is_free = norm(VectorView(entries).subspan(frame.rank)) > 0;
    errors.push_back(is_free ? infinity : deviation * norm(entries));
  }
  return errors;
}

}  // namespace

LeastSquaresFit fit_least_squares(const Problem& problem, const Context& context) {
  const StandardArithmetic standard;
  const std::size_t n = problem.parameter_count();
  const Strips strips = Strips::of(problem);
  const Column weights = reciprocal_bounds(strips, 1);
  const Strips sample = strips.select(spread_sample(strips.size(), 200 + 20 * n));
  Frame frame = orthonormal_frame(sample, problem.regressor_rounding(), context);
  std::optional<double> squares;
  if (frame.rank == n) squares = refine(frame, gram_matrix(strips, weights, frame, context));
  if (!squares) {
    if (frame.rank == n || sample.size() < strips.size())
      frame = least_squares(strips, weights, problem.regressor_rounding(), context);
    // That factor needs no refining, so only the errors at its origin are summed.
    squares = gram_matrix(strips, weights, {.origin = frame.origin}, context)(0, 0);
  }
  Vector errors = standard_errors(frame, strips.size(), *squares);
  return {frame.origin, std::move(errors), std::move(frame)};
}

}  // namespace hullfit::solve
