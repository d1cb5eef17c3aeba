#pragma once

#include <hullfit/sdk/problem.hpp>
#include <hullfit/search/condition.hpp>

namespace hullfit::search {

/// A long record is gone through in blocks of this many samples, on any threads.
inline constexpr std::size_t block_size = 8192;

/// Rows |y − f(θ, x)| ≤ ε, or one row f(θ) ≤ 0 or f(θ) = 0, in the form that the search reads.
struct FunctionRows {
  /// Uncertain regressors become inputs with an accuracy.
  static FunctionRows of(const Problem& problem);
  static FunctionRows of(const Constraint& constraint);

  std::size_t output_count() const { return functions.size(); }
  std::size_t sample_count() const { return outputs.size() / output_count(); }
  bool is_constraint() const { return kind != Residual::Kind::within_one; }
  /// What the search calls a sample.
  std::size_t name_of(std::size_t sample) const { return is_constraint() ? no_sample : sample; }

  /// Bounds on |y − f| for the stored y: every feasible point meets the outer one, and a point that
  /// meets the inner one is feasible, for the numbers as typed.
  double outer_bound(std::size_t row) const;
  double inner_bound(std::size_t row) const;
  /// The unit in which a row's error is measured. It is positive even where the bound is zero.
  double unit(std::size_t row) const;
  /// Holds the reading as typed, or with `is_loose` every value that its accuracy allows.
  Interval input_range(std::size_t input, std::size_t sample, bool is_loose) const;

  std::vector<Function> functions;
  std::vector<ModelInput> inputs;
  /// Those with an accuracy.
  std::vector<std::size_t> uncertain_inputs;
  Column outputs;
  Column bounds;
  Rounding rounding{0, 0};
  Residual::Kind kind = Residual::Kind::within_one;
  std::size_t outliers = 0;
};

}  // namespace hullfit::search
