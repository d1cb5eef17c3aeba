#include <hullfit/solve/quadratic_program.hpp>

#include <libalglib/optimization.h>

#include <array>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/dense.hpp>

namespace hullfit::solve {
namespace {

/// In units of the answer's size. A far row would spoil the scaling; bringing it this near cuts off
/// nothing of interest.
constexpr double farthest_row = 1e6;
/// The interior-point method's stopping tolerances: nearly all digits, or failing that half of
/// them.
constexpr std::array stopping_tolerances{1e-12, 1e-8};

}  // namespace

std::optional<Vector> minimize_quadratic(const Matrix& hessian, const LinearProgram& program,
                                         const Vector& origin, double unit) {
  const std::size_t n = program.variable_count();

  Vector curvature = flatten(hessian);
  const double largest = *std::max_element(curvature.begin(), curvature.end());
  if (largest > 0) curvature = scaled(curvature, 1 / largest);
  Vector entries;
  for (std::size_t i = 0; i < program.row_count(); ++i) {
    Halfspace row = program.row(i);
    const double length = norm(row.normal);
    if (length == 0) continue;
    for (const double entry : row.normal) entries.push_back(entry / length);
    entries.push_back(
        std::min((row.offset - dot(row.normal, origin)) / length / unit, farthest_row));
  }
  const auto size = static_cast<alglib::ae_int_t>(n);
  const auto rows = static_cast<alglib::ae_int_t>(entries.size() / (n + 1));
  try {
    alglib::real_2d_array quadratic;
    quadratic.setcontent(size, size, curvature.data());
    alglib::real_2d_array constraints;
    constraints.setcontent(rows, size + 1, entries.data());
    alglib::integer_1d_array at_most;
    at_most.setcontent(rows, std::vector<alglib::ae_int_t>(entries.size(), -1).data());
    alglib::real_1d_array scales;
    scales.setcontent(size, Vector(n, 1).data());

    alglib::minqpstate state;
    alglib::minqpcreate(size, state);
    alglib::minqpsetquadraticterm(state, quadratic, true);
    alglib::minqpsetlc(state, constraints, at_most);
    alglib::minqpsetscale(state, scales);
    for (const double tolerance : stopping_tolerances) {
      alglib::minqpsetalgodenseipm(state, tolerance);
      alglib::minqpoptimize(state);
      alglib::real_1d_array solution;
      alglib::minqpreport report;
      alglib::minqpresults(state, solution, report);
      Vector point = scaled({solution.getcontent(), n}, unit);
      add_scaled(point, 1, origin);
      if (report.terminationtype > 0 && std::isfinite(norm(point))) return point;
    }
  } catch (const alglib::ap_error&) {
    return std::nullopt;
  }
  return std::nullopt;
}

}  // namespace hullfit::solve
