#include "exact.hpp"

#include <boost/multiprecision/cpp_int.hpp>

namespace hullfit::testing {
namespace {

namespace mp = boost::multiprecision;
using Integer = mp::number<mp::cpp_int_backend<>, mp::et_off>;
using Integers = std::vector<Integer>;

/// Doubles as integers, all multiplied by 2^shift.
struct Scaled {
  Integers values;
  int shift = 0;
};

Scaled to_integers(const Vector& numbers) {
  Scaled scaled;
  for (const double number : numbers) {
    if (number != 0) scaled.shift = std::max(scaled.shift, 52 - std::ilogb(number));
  }
  for (const double number : numbers) {
    const int exponent = number == 0 ? 0 : std::ilogb(number) - 52;
    scaled.values.push_back(Integer(static_cast<long long>(std::ldexp(number, -exponent))) *
                            (Integer(1) << (exponent + scaled.shift)));
  }
  return scaled;
}

/// The least double that is not below numerator / denominator, for a positive denominator.
double round_up(const Integer& numerator, const Integer& denominator) {
  if (numerator == 0) return 0;
  const auto is_enough = [&](double value) {
    const Scaled scaled = to_integers({value});
    return scaled.values[0] * denominator >= numerator * (Integer(1) << scaled.shift);
  };
  const int shift = 60 + static_cast<int>(msb(denominator)) - static_cast<int>(msb(abs(numerator)));
  const Integer quotient =
      numerator * (Integer(1) << std::max(shift, 0)) / (denominator << std::max(-shift, 0));
  double value = std::ldexp(static_cast<double>(quotient.convert_to<long long>()), -shift);
  while (is_enough(value)) value = next_down(value);
  while (!is_enough(value)) value = next_up(value);
  return value;
}

/// Solves min b·y over Aᵀy = c, y ≥ 0, the dual of max c·θ over Aθ ≤ b, by the two-phase simplex
/// method with Bland's rule and fraction-free pivots.
class DualProgram {
 public:
  /// Each constraint is its normal, then its offset.
  DualProgram(const std::vector<Integers>& constraints, const Integers& objective)
      : n_(objective.size()), m_(constraints.size()) {
    table_.assign(n_ + 2, Integers(m_ + 1));
    for (std::size_t j = 0; j < n_; ++j) {
      const int sign = objective[j] < 0 ? -1 : 1;
      for (std::size_t i = 0; i <= m_; ++i) {
        table_[j][i] = sign * (i < m_ ? constraints[i][j] : objective[j]);
        table_[n_ + 1][i] -= table_[j][i];
      }
      basis_.push_back(-1 - static_cast<int>(j));
    }
    for (std::size_t i = 0; i < m_; ++i) table_[n_][i] = constraints[i][n_];
  }

  /// +∞ if the dual is infeasible, −∞ if it is unbounded.
  double solve(int objective_shift) {
    minimize(n_ + 1);
    if (table_[n_ + 1][m_] != 0) return infinity;
    for (std::size_t row = 0; row < n_; ++row) {
      for (std::size_t column = 0; column < m_ && basis_[row] < 0; ++column) {
        if (table_[row][column] != 0) pivot(row, column);
      }
    }
    return minimize(n_) ? round_up(-table_[n_][m_], divisor_ << objective_shift) : -infinity;
  }

 private:
  bool minimize(std::size_t cost) {
    while (true) {
      std::size_t column = 0;
      while (column < m_ && table_[cost][column] >= 0) ++column;
      if (column == m_) return true;
      std::optional<std::size_t> leaving;
      for (std::size_t row = 0; row < n_; ++row) {
        if (table_[row][column] <= 0) continue;
        const Integer order = leaving ? table_[row][m_] * table_[*leaving][column] -
                                            table_[*leaving][m_] * table_[row][column]
                                      : Integer(-1);
        if (order < 0 || (order == 0 && basis_[row] < basis_[*leaving])) leaving = row;
      }
      if (!leaving) return false;
      pivot(*leaving, column);
    }
  }

  void pivot(std::size_t row, std::size_t column) {
    if (table_[row][column] < 0) {
      for (Integer& entry : table_[row]) entry = -entry;
    }
    for (std::size_t other = 0; other < table_.size(); ++other) {
      if (other == row) continue;
      const Integer factor = table_[other][column];
      for (std::size_t i = 0; i <= m_; ++i)
        table_[other][i] =
            (table_[other][i] * table_[row][column] - factor * table_[row][i]) / divisor_;
    }
    divisor_ = table_[row][column];
    basis_[row] = static_cast<int>(column);
  }

  std::size_t n_;
  std::size_t m_;
  std::vector<Integers> table_;
  std::vector<int> basis_;
  Integer divisor_ = 1;
};

/// In the orthant whose negative entries are the set bits.
std::vector<Integers> constraints_of(const Problem& problem, std::size_t orthant) {
  const std::size_t n = problem.parameter_count();
  const bool uncertain = !problem.regressor_bounds().empty();
  const auto sign_of = [&](std::size_t j) { return (orthant >> j & 1) != 0 ? -1 : 1; };
  std::vector<Integers> constraints;
  for (std::size_t row = 0; row < problem.row_count(); ++row) {
    Vector numbers = problem.regressor_row(row);
    for (std::size_t j = 0; j < n; ++j)
      numbers.push_back(uncertain ? problem.regressor_bounds()[j][row] : 0);
    numbers.insert(numbers.end(), {problem.outputs()[row],
                                   problem.noise_bound() ? (*problem.noise_bound())[row] : 0});
    const Integers values = to_integers(numbers).values;
    for (const int side : {1, -1}) {
      Integers& constraint = constraints.emplace_back();
      for (std::size_t j = 0; j < n; ++j)
        constraint.push_back(side * values[j] - sign_of(j) * values[n + j]);
      constraint.push_back(side * values[2 * n] + values[2 * n + 1]);
    }
  }
  const auto add_side = [&](std::size_t j, double sign, double offset) {
    if (offset == infinity) return;
    Vector numbers(n + 1);
    numbers[j] = sign;
    numbers[n] = offset;
    constraints.push_back(to_integers(numbers).values);
  };
  for (std::size_t j = 0; j < n; ++j) {
    add_side(j, 1, problem.prior()[j].upper);
    add_side(j, -1, -problem.prior()[j].lower);
    if (uncertain) add_side(j, -sign_of(j), 0);
  }
  return constraints;
}

double maximize(const std::vector<Integers>& constraints, Vector direction, double sign) {
  for (double& entry : direction) entry *= sign;
  const Scaled objective = to_integers(direction);
  return DualProgram(constraints, objective.values).solve(objective.shift);
}

}  // namespace

std::optional<Box> exact_ranges(const Problem& problem, const Matrix& directions) {
  const std::size_t n = problem.parameter_count();
  std::optional<Box> ranges;
  for (std::size_t orthant = 0; orthant < (problem.regressor_bounds().empty() ? 1U : 1U << n);
       ++orthant) {
    const std::vector<Integers> constraints = constraints_of(problem, orthant);
    if (maximize(constraints, Vector(n), 1) == -infinity) continue;
    Box box;
    for (const Vector& direction : directions)
      box.push_back({-maximize(constraints, direction, -1), maximize(constraints, direction, 1)});
    ranges = ranges ? hull(*ranges, box) : box;
  }
  return ranges;
}

std::optional<Box> exact_hull(const Problem& problem) {
  Matrix axes(problem.parameter_count(), Vector(problem.parameter_count()));
  for (std::size_t j = 0; j < axes.size(); ++j) axes[j][j] = 1;
  return exact_ranges(problem, axes);
}

}  // namespace hullfit::testing
