#pragma once

// Building and evaluating a `Function`.

#include <functional>
#include <hullfit/expression/enclosure.hpp>
#include <hullfit/sdk/function.hpp>
#include <map>
#include <optional>
#include <tuple>

namespace hullfit::expression {

/// Collects steps, each only once however often it is asked for. Every method returns a step.
class FunctionBuilder {
 public:
  std::size_t number(Interval value);
  std::size_t parameter(std::size_t index) { return add({Operation::parameter, index}); }
  std::size_t input(std::size_t index) { return add({Operation::column, index}); }
  std::size_t apply(Operation operation, std::size_t first, std::size_t second = 0);
  std::size_t add(const Function::Step& step);
  /// Copies a whole function in.
  std::size_t add(const Function& function);

  const std::vector<Function::Step>& steps() const { return steps_; }
  /// The function whose value is this step, without the steps that it does not need.
  Function finish(std::size_t result) const;

 private:
  std::vector<Function::Step> steps_;
  std::map<std::tuple<Operation, std::size_t, std::size_t, double, double>, std::size_t> known_;
};

/// `input_of(part)` gives the input that stands for a part of the expression, or nothing to have
/// the part taken apart. It must give one for each column and `row`, and may be empty without them.
Function compile(const Expression& expression,
                 const std::function<std::optional<std::size_t>(const Expression&)>& input_of = {});

/// What a function takes over a box of parameters and one of inputs.
struct Image {
  /// Holds its value wherever it has one.
  Interval range;
  Defined defined = Defined::everywhere;
};

Image image_of(const Function& function, const Box& parameters, const Box& inputs = {});

/// With slopes. Throws `std::invalid_argument` unless the box holds the centre.
Enclosure enclose(const Function& function, const Box& parameters, VectorView center,
                  const Box& inputs = {});

/// False only if the function is continuous wherever it has a value.
bool may_jump(const Function& function);

/// Whether each function is affine in the marked parameters together, when the others are fixed.
bool is_affine_in(const std::vector<Function>& functions, const std::vector<bool>& marked);

/// Marks as many parameters as can be, one by one, such that `is_affine_in` holds. Those with no
/// finite prior go first, since only a marked parameter can do without one.
std::vector<bool> linear_parameters(const std::vector<Function>& functions, const Box& prior);

}  // namespace hullfit::expression
