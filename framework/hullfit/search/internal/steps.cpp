#include "steps.hpp"

#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/dense.hpp>
#include <hullfit/solve/quadratic_program.hpp>

#include "attempt.hpp"

namespace hullfit::search {
namespace {

using Kind = Residual::Kind;

/// A step aims at least this far inside a constraint, so that rounding leaves it there.
constexpr double least_constraint_margin = 1e-10;
/// An equality becomes a strip this wide, relative to the step, which the LP can meet in doubles.
constexpr double equality_slack = 1e-12;
/// Keeps the sum of squares strictly convex where the data do not fix a parameter.
constexpr double least_damping = 1e-13;
constexpr std::size_t most_quadratic_rounds = 20;
constexpr std::size_t sides_per_parameter = 4;

/// Calls `visit(normal, offset, ‖normal‖₁, kind)` for each side of each row, as normal·z ≤ offset
/// for a step of radius·z. An error's side leaves out the bound. `normal` has room for `size`
/// entries.
template <typename Visit>
void for_each_side(const Trial& trial, double radius, std::size_t size, const Visit& visit) {
  Vector normal(size);
  for (std::size_t i = 0; i < trial.residuals.rows.size(); ++i) {
    const Residual& row = trial.residuals.rows[i];
    for (const double side : {1.0, -1.0}) {
      if (side < 0 && row.kind == Kind::at_most_zero) continue;
      double reach = 0;
      for (std::size_t j = 0; j < trial.point.size(); ++j) {
        normal[j] = side * radius * trial.gradient(i)[j] * trial.scale[j];
        reach += std::abs(normal[j]);
      }
      const double slack = row.kind == Kind::zero ? equality_slack * radius : 0;
      visit(normal, slack - side * row.value, reach, row.kind);
    }
  }
}

/// JᵀJ, row after row, and Jᵀr, over the errors and, if asked, the broken constraints.
std::pair<Vector, Vector> normal_equations(const Trial& trial, bool with_constraints) {
  const std::size_t n = trial.point.size();
  Vector matrix(n * n);
  Vector slope(n);
  Vector row(n);
  for (std::size_t i = 0; i < trial.residuals.rows.size(); ++i) {
    const auto [kind, value, sample] = trial.residuals.rows[i];
    if (kind != Kind::within_one &&
        (!with_constraints || (kind == Kind::at_most_zero && value <= 0)))
      continue;
    for (std::size_t j = 0; j < n; ++j) row[j] = trial.gradient(i)[j] * trial.scale[j];
    solve::add_scaled(slope, value, row);
    for (std::size_t j = 0; j < n; ++j) {
      for (std::size_t k = 0; k < n; ++k) matrix[j * n + k] += row[j] * row[k];
    }
  }
  return {std::move(matrix), std::move(slope)};
}

Vector solved(Vector matrix, const Vector& slope, double damping) {
  const std::size_t n = slope.size();
  for (std::size_t j = 0; j < n; ++j) matrix[j * n + j] += damping;
  if (solve::invert(matrix, n) == 0) return {};
  Vector step(n);
  for (std::size_t j = 0; j < n; ++j)
    step[j] = -solve::dot(VectorView(matrix).subspan(j * n, n), slope);
  return std::isfinite(solve::norm(step)) ? step : Vector();
}

double room_of(const Trial& trial, const Box& limits, std::size_t j, double side) {
  return side > 0 ? limits[j].upper - trial.point[j] : trial.point[j] - limits[j].lower;
}

/// The side that a step breaks most in each stretch of the rows, with `margin` to spare.
std::vector<Halfspace> most_broken(const Trial& trial, const Vector& step, double margin) {
  const auto& rows = trial.residuals.rows;
  const auto in_scale = [&](Vector vector) {
    for (std::size_t j = 0; j < vector.size(); ++j) vector[j] *= trial.scale[j];
    return vector;
  };
  const Vector move = in_scale(step);
  const std::size_t stretch = rows.size() / (sides_per_parameter * step.size()) + 1;
  std::vector<Halfspace> sides;
  for (std::size_t first = 0; first < rows.size(); first += stretch) {
    double worst = margin / 2;
    std::optional<Halfspace> broken;
    for (std::size_t i = first; i < std::min(rows.size(), first + stretch); ++i) {
      const auto [kind, value, sample] = rows[i];
      const double after = value + solve::dot(trial.gradient(i), move);
      const double side = after < 0 && kind != Kind::at_most_zero ? -1 : 1;
      const double limit = kind == Kind::within_one ? 1 - margin
                           : kind == Kind::zero     ? margin
                                                    : -margin;
      if (side * after - limit <= worst) continue;
      worst = side * after - limit;
      broken = {in_scale(solve::scaled(trial.gradient(i), side)), limit - side * value};
    }
    if (broken) sides.push_back(std::move(*broken));
  }
  return sides;
}

}  // namespace

Vector Steps::damped(const Trial& trial, double damping) {
  const std::size_t n = trial.point.size();
  auto [matrix, slope] = normal_equations(trial, true);
  work_ += 20 + trial.residuals.rows.size() * (10 + n * n) / 10 + n * n;
  // A coordinate that presses on its limit stays there.
  for (std::size_t j = 0; j < n; ++j) {
    if (trial.point[j] != (slope[j] > 0 ? limits_[j].lower : limits_[j].upper)) continue;
    slope[j] = 0;
    for (std::size_t k = 0; k < n; ++k) matrix[j * n + k] = matrix[k * n + j] = 0;
  }
  return solved(std::move(matrix), slope, std::max(damping, least_damping));
}

Vector Steps::constrained(const Trial& trial, double margin) {
  const std::size_t n = trial.point.size();
  const auto [matrix, slope] = normal_equations(trial, false);
  const Vector free_step = solved(matrix, slope, least_damping);
  if (free_step.empty()) return {};
  Matrix hessian;
  for (std::size_t j = 0; j < n; ++j) {
    const VectorView row = VectorView(matrix).subspan(j * n, n);
    hessian.emplace_back(row.begin(), row.end())[j] += least_damping;
  }
  // Few sides matter, so each round takes on only those that the last step breaks most.
  solve::LinearProgram program(n);
  Vector step = free_step;
  for (std::size_t round = 0; round < most_quadratic_rounds; ++round) {
    const std::size_t before = program.row_count();
    for (std::size_t j = 0; j < n; ++j) {
      const double unit = trial.scale[j] > 0 ? trial.scale[j] : 1;
      for (const double side : {-1.0, 1.0}) {
        const double room = room_of(trial, limits_, j, side) / unit;
        if (side * step[j] > room + margin / 2)
          program.add_row(solve::unit_vector(n, j, side), room);
      }
    }
    for (const Halfspace& side : most_broken(trial, step, margin))
      program.add_row(side.normal, side.offset);
    work_ += trial.residuals.rows.size() * n / 8;
    if (program.row_count() == before) break;
    work_ += 50 * program.row_count() * n;
    const auto found =
        solve::minimize_quadratic(hessian, program, free_step, solve::norm(free_step));
    if (!found) return {};
    step = *found;
  }
  return step;
}

solve::LinearProgram Steps::program_within(const Trial& trial, double radius,
                                           std::size_t extra_variables,
                                           std::optional<std::size_t> fixed) const {
  const std::size_t n = trial.point.size();
  solve::LinearProgram program(n + extra_variables);
  Vector normal(n + extra_variables);
  for (std::size_t j = 0; j < n; ++j) {
    const double unit = trial.scale[j] * radius;
    for (const double side : {-1.0, 1.0}) {
      const double room = room_of(trial, limits_, j, side);
      normal[j] = side;
      program.add_row(normal, j == fixed || !(unit > 0) ? 0 : std::min(1.0, room / unit));
    }
    normal[j] = 0;
  }
  return program;
}

solve::LpSolution Steps::solve(const solve::LinearProgram& program, const Vector& objective) {
  work_ += program.row_count() * (4 + objective.size() / 2);
  return attempt(program, objective, work_).value_or(solve::LpSolution());
}

Steps::Descent Steps::downhill(const Trial& trial, double radius, double floor,
                               std::optional<std::size_t> fixed) {
  // Two more variables: the level's change and the breach, both in units of the radius.
  const std::size_t n = trial.point.size();
  const double unit = std::min(radius, std::max(1.0, trial.merit()));
  solve::LinearProgram program = program_within(trial, radius, 2, fixed);
  program.add_row(solve::unit_vector(n + 2, n, -1), std::max(trial.level - floor, 0.0) / unit);
  program.add_row(solve::unit_vector(n + 2, n + 1, -1), 0);
  // Aiming as far inside as the point is outside allows for the constraints' curvature.
  const double margin =
      std::max(least_constraint_margin, std::min(trial.breach, radius * radius) / 2);
  for_each_side(trial, radius, n + 2, [&](Vector& normal, double offset, double reach, Kind kind) {
    const bool is_error = kind == Kind::within_one;
    if (offset + (is_error ? floor : -margin) > reach) return;
    normal[n] = is_error ? -unit : 0;
    normal[n + 1] = is_error ? 0 : -unit;
    program.add_row(normal, offset + (is_error ? trial.level : kind == Kind::zero ? 0 : -margin));
  });
  Vector objective(n + 2);
  objective[n] = -1;
  objective[n + 1] = -Trial{.level = 0, .breach = 1}.merit();
  const solve::LpSolution solution = solve(program, objective);
  if (solution.status != solve::LpStatus::optimal) return {};
  return {solve::scaled(VectorView(solution.point).first(n), radius),
          trial.level - unit * solution.value};
}

Vector Steps::towards(const Trial& trial, End end, double radius) {
  const std::size_t n = trial.point.size();
  solve::LinearProgram program = program_within(trial, radius, 0);
  for_each_side(trial, radius, n,
                [&](const Vector& normal, double offset, double reach, Kind kind) {
                  if (kind == Kind::within_one) offset += 1;
                  if (offset < reach) program.add_row(normal, offset);
                });
  const solve::LpSolution solution =
      solve(program, solve::unit_vector(n, end.coordinate, end.upper ? 1 : -1));
  return solution.status == solve::LpStatus::optimal ? solve::scaled(solution.point, radius)
                                                     : Vector();
}

}  // namespace hullfit::search
