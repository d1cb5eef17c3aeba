#pragma once

#include "affine_arithmetic.hpp"
#include "function_rows.hpp"
#include "gradient.hpp"

namespace hullfit::search {

/// Rows at one point: their errors and gradients, and proofs that they hold.
class RowPoints {
 public:
  /// `rows` must outlive it.
  explicit RowPoints(const FunctionRows& rows);

  /// The row's error in its unit; NaN if it has none. Its gradient is added to `gradient`, which
  /// may be empty. Where inputs are uncertain, the unit takes in what they can add.
  double residual(std::size_t row, VectorView point, std::span<double> gradient);

  /// For `judge`, a box that is a point or very near one.
  void set_box(const Box& box);
  struct Verdict {
    /// Every point of the box explains the sample.
    bool is_proved = false;
    /// About its largest error, in its unit.
    double size = infinity;
  };
  Verdict judge(std::size_t sample);

  std::size_t work() const { return work_; }

 private:
  /// The row's error f − y, for the inputs in `ranges_`; the whole line if it may have none.
  Interval error_of(std::size_t row);
  bool holds(std::size_t row, Interval error) const;
  /// The inputs that `residual` last chose, held within their accuracies.
  void take_chosen_inputs(std::size_t sample, double exaggeration);
  bool holds_between_inputs(std::size_t sample);

  const FunctionRows& rows_;
  std::vector<Gradient> gradients_;
  std::vector<AffineArithmetic> arithmetic_;
  Vector point_;
  Vector inputs_;
  Vector input_slopes_;
  Box ranges_;
  std::size_t work_ = 0;
};

}  // namespace hullfit::search
