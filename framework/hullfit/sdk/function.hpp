#pragma once

#include <cstddef>
#include <cstdint>
#include <hullfit/sdk/geometry.hpp>
#include <vector>

namespace hullfit {

/// Later releases only append to this list, so refuse an operation that you do not know.
enum class Operation : std::uint8_t {
  number,
  /// Only in parsed text: not yet known to be a column, a parameter, `row` or `pi`.
  name,
  column,
  parameter,
  /// Only in parsed text.
  row,
  sum,
  negate,
  multiply,
  divide,
  power,
  abs,
  sqrt,
  exp,
  log,
  log10,
  sin,
  cos,
  tan,
  tanh,
  sign,
  min,
  max,
  atan,
};

/// How many earlier steps an operation of a `Function` reads.
constexpr std::size_t operand_count(Operation operation) {
  using enum Operation;
  if (operation < sum) return 0;
  return operation == sum || operation == multiply || operation == divide || operation == power ||
                 operation == min || operation == max
             ? 2
             : 1;
}

/// A function f(θ, x) of the parameters and some inputs, as steps of which the last is its value.
/// `<hullfit/expression/function.hpp>` builds and evaluates these.
struct Function {
  struct Step {
    Operation operation = Operation::number;
    /// Which parameter; for `column`, which input; otherwise the earlier steps that are operands.
    std::size_t first = 0;
    std::size_t second = 0;
    /// Holds a `number` as it was typed.
    Interval number{0, 0};
  };

  std::vector<Step> steps;
};

}  // namespace hullfit
