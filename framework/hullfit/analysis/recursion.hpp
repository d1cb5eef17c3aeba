#pragma once

#include <hullfit/model/model.hpp>

namespace hullfit::analysis {

/// A model without its noise, solved for its outputs, so that it can be run row after row.
///
/// An output is an equation's left side, and its earlier values are the lagged copies of that side
/// in the right sides. Where that leaves some reading over, or the side is a difference such as
/// y − y[k-1], the equation is solved for the newest reading of its first column instead.
class Recursion {
 public:
  struct Output {
    std::string name;
    /// How the data measure it.
    model::Expression reading;
    /// Its value from the parameters, the inputs and other values of the outputs.
    model::Expression next;
    /// The lag at which `reading` is written, which is seldom other than 0.
    std::ptrdiff_t lag = 0;
    /// How many of its earlier values are read.
    std::size_t memory = 0;
  };

  /// Throws `InputError` if the equations cannot be solved so.
  explicit Recursion(const model::Model& model);
  /// Nothing then.
  static std::optional<Recursion> of(const model::Model& model);

  /// One for each equation.
  const std::vector<Output>& outputs() const { return outputs_; }
  /// The outputs, each after those whose present value it reads.
  const std::vector<std::size_t>& order() const { return order_; }
  /// In `next`, the outputs stand as columns past the model's own.
  std::optional<std::size_t> output_of(const model::Node& leaf) const;

  bool has_lagged_outputs() const;
  /// Whether it reads any earlier row.
  bool has_lags() const;

 private:
  void put_in_order(const model::Model& model);

  std::size_t column_count_;
  std::vector<Output> outputs_;
  std::vector<std::size_t> order_;
};

}  // namespace hullfit::analysis
