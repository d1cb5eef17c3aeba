#pragma once

// Coefficients over a cell, to first order and with a proved remainder.

#include <hullfit/expression/interval.hpp>

#include "cover.hpp"
#include "linear_system.hpp"

namespace hullfit::analysis {

/// a·b for two sizes, where nothing times infinity is nothing.
inline double size_product(double a, double b) { return a == 0 || b == 0 ? 0 : a * b; }

/// An upper bound on a sum of this many products of sizes, from its value in doubles.
double size_bound(double computed, std::size_t terms);

/// Over a cell, a coefficient lies within `radius` of value + Σ slopeⱼ·(θⱼ − centreⱼ).
struct Form {
  double value = 0;
  /// By parameter. None is zero or of an open parameter.
  std::vector<std::pair<std::size_t, double>> slopes;
  double radius = 0;
  /// The most that it differs from `value` over the cell's box.
  double deviation = 0;

  static Form of(const Expression& coefficient, const Probe& probe);
  static Form constant(double value) { return {value}; }

  double size() const { return std::abs(value) + deviation; }
};

/// The value of an expression of the parameters, in ordinary arithmetic. NaN if it has none.
double value_at(const Expression& coefficient, VectorView point);

/// The axes of the parameters on which some coefficient depends other than linearly.
Matrix curved_axes_of(const std::vector<Expression>& coefficients, const Box& bounds);
Matrix curved_axes_of(const LinearSystem& system, const Box& bounds);

/// The one among `axes` along which the cell is widest, measured by the whole set.
Vector widest_axis(const Matrix& axes, Probe& probe);

/// A weighted sum of forms, its own rounding included.
class Combination {
 public:
  explicit Combination(std::size_t parameter_count) : direction_(parameter_count) {}

  /// The true weight lies within `weight_error` of `weight`.
  void add(double weight, const Form& form, double weight_error = 0);

  /// It lies within `radius` of value + direction·(θ − centre).
  double value() const { return value_; }
  const Vector& direction() const { return direction_; }
  double radius() const;
  Interval range(Probe& probe) const;

 private:
  double value_ = 0;
  Vector direction_;
  double remainder_ = 0;
  double size_ = 0;
  std::size_t terms_ = 0;
};

}  // namespace hullfit::analysis
