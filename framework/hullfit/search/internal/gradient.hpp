#pragma once

#include <hullfit/sdk/function.hpp>
#include <span>

namespace hullfit::search {

/// A function's value and derivatives in ordinary arithmetic. It guides searches and proves
/// nothing.
class Gradient {
 public:
  explicit Gradient(Function function);

  /// Not finite where there is none.
  double value(VectorView parameters, VectorView inputs);
  /// Adds `factor` times the derivatives at the last `value`. At a kink they are one side's.
  void add_derivatives(double factor, std::span<double> by_parameter, std::span<double> by_input);

  std::size_t step_count() const { return steps_.size(); }

 private:
  std::vector<Function::Step> steps_;
  Vector values_;
  Vector weights_;
};

}  // namespace hullfit::search
