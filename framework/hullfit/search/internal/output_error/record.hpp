#pragma once

#include <hullfit/sdk/problem.hpp>

namespace hullfit::search::output_error {

/// Samples over which the recursion runs unbroken.
struct Run {
  std::size_t first_sample = 0;
  std::size_t sample_count = 0;
  /// Among the record's readings. A run has `order` of them before its first sample.
  std::size_t first_reading = 0;
};

/// An output-error problem with each reading stored once. Its equations are
///   Σᵢ cᵢ·(y − e)(k − i) = x(k)·b,
/// where c is F's coefficients. They hold for any multiple of (c, b), so one entry of c is set
/// to 1. The *coordinates* are the other entries of c, and then b. If that entry is c₀, they are θ.
struct Record {
  explicit Record(const Problem& problem);

  std::size_t order;
  std::vector<Run> runs;
  std::size_t longest_run = 0;
  /// y
  Vector readings;
  /// No admissible error of a stored reading is larger than the first, and every error within the
  /// second is admissible. They differ by rounding.
  Vector outer_bounds;
  Vector inner_bounds;
  double largest_reading = 0;
  /// x, with an entry for each sample.
  std::vector<Column> inputs;
  std::vector<Rounding> input_rounding;
  Vector largest_inputs;

  std::size_t coordinate_count() const { return order + inputs.size(); }
  std::size_t reading_count(const Run& run) const { return run.sample_count + order; }
  /// A run's part of something that has an entry for each reading.
  VectorView part(const Vector& values, const Run& run) const {
    return VectorView(values).subspan(run.first_reading, reading_count(run));
  }
  /// Σᵢ cᵢ·y(k − i) − x(k)·b at each sample of a run, with `outputs` for the readings y.
  void misfit(const Vector& outputs, const Run& run, VectorView polynomial, VectorView gains,
              Vector& values) const;
};

/// The lag whose coefficient is a coordinate, if that of `unit_lag` is 1.
inline std::size_t lag_of(std::size_t coordinate, std::size_t unit_lag) {
  return coordinate < unit_lag ? coordinate : coordinate + 1;
}

/// c, from its coordinates. With a `unit` of 0, how a step in them changes c.
Vector polynomial_of(VectorView coordinates, std::size_t unit_lag, double unit = 1);

/// The largest absolute value, and the sum of them all.
double largest_of(VectorView values);
double sum_of_sizes(VectorView values);

/// An upper bound on how far a stored number lies from the typed one.
inline double rounding_of(double value, Rounding rounding) {
  return next_up(next_up(rounding.relative * std::abs(value)) + rounding.absolute);
}

}  // namespace hullfit::search::output_error
