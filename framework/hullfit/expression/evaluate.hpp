#pragma once

// The one evaluator. It walks the tree in any arithmetic that has `apply`:
//
//   Interval    every value that an expression can take          interval.hpp
//   Ball        a double with a proved error, over rows of data  rows.hpp
//   Enclosure   a range with slopes, over a box of parameters    enclosure.hpp
//   Exact       a rational, plus named irrational parts          exact.hpp
//
// What a function means is said once, for `Interval`. The others add only quicker or sharper ways
// with the operations that have them.

#include <hullfit/expression/expression.hpp>
#include <optional>
#include <utility>

namespace hullfit::expression {

/// `given(node)` is an optional `Number`. It must have one for each leaf, and may have one for any
/// other part of which the caller knows more than its operands tell.
template <typename Number, typename Given>
Number evaluate(const Expression& expression, const Given& given) {
  if (std::optional<Number> known = given(expression)) return std::move(*known);
  const Node& node = *expression;
  auto result = evaluate<Number>(node.operands.at(0), given);
  if (node.operands.size() == 1) return apply(node.operation, std::move(result));
  for (std::size_t i = 1; i < node.operands.size(); ++i) {
    result = apply(node.operation, std::move(result), evaluate<Number>(node.operands[i], given));
  }
  return result;
}

/// The same where `leaf(node)` gives the `Number` of each leaf, and nothing else is known.
template <typename Number, typename Leaf>
Number evaluate_from_leaves(const Expression& expression, const Leaf& leaf) {
  return evaluate<Number>(expression, [&](const Expression& part) {
    return part->operands.empty() ? std::optional<Number>(leaf(*part)) : std::nullopt;
  });
}

}  // namespace hullfit::expression
