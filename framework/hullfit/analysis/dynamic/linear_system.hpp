#pragma once

#include <hullfit/analysis/recursion.hpp>

namespace hullfit::analysis {

using expression::Expression;

/// A recursion in which each output is a sum of coefficients times signals: earlier outputs, which
/// are the feedback, and expressions of the data, which drive it. A coefficient is an expression of
/// the parameters alone.
struct LinearSystem {
  struct Feedback {
    std::size_t to = 0;
    std::size_t from = 0;
    /// 0 only if `from` comes before `to` in `order`.
    std::size_t lag = 0;
    Expression coefficient;
  };

  struct Drive {
    std::size_t to = 0;
    Expression signal;
    Expression coefficient;
    /// If the signal is just a copy of an input, which one and at what lag.
    std::optional<std::size_t> input;
    std::ptrdiff_t lag = 0;
  };

  /// Nothing if the model has no such form.
  static std::optional<LinearSystem> of(const model::Model& model, const Recursion& recursion);
  /// Throws `InputError` then.
  static LinearSystem require(const model::Model& model, const Recursion& recursion);

  std::size_t size() const { return order.size(); }
  std::size_t longest_feedback() const;
  /// With no other drives than this input's.
  LinearSystem driven_by(std::size_t input) const;
  /// With only the outputs that this one depends on. It comes first, and the inputs' lags count
  /// from its own.
  LinearSystem behind(std::size_t output) const;
  /// For each output, whether this one depends on it or is it.
  std::vector<bool> sources_of(std::size_t output) const;

  std::vector<std::size_t> order;
  /// By output, as in `Recursion::Output::lag`.
  std::vector<std::ptrdiff_t> output_lags;
  std::vector<Feedback> feedback;
  std::vector<Drive> drives;
  /// The signals and columns that enter only through copies of themselves.
  std::vector<std::string> inputs;
};

/// The sum of any number of terms.
Expression sum_of_terms(std::vector<Expression> terms);

}  // namespace hullfit::analysis
