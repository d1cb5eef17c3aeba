#pragma once

// Expressions of data moved and combined along the rows.

#include <hullfit/expression/expression.hpp>

namespace hullfit::expression {

inline constexpr std::size_t most_window = 10'001;

/// A copy in which `change` has seen each node, after its operands.
Expression with_each_node(const Expression& expression, const std::function<void(Node&)>& change);

/// A copy for which messages quote the text that `site` stands for.
Expression placed_at(const Node& site, const Expression& expression);

/// Whether a leaf's value differs by row.
inline bool is_reading(const Node& node) {
  return node.operation == Operation::column || node.operation == Operation::row;
}

/// The value that the expression had `lag` rows before.
Expression delayed(const Expression& expression, std::ptrdiff_t lag);

/// The mean over an odd number of rows, centred on this one.
Expression moving_mean(const Expression& expression, std::size_t window);

/// The same value exactly, with each reading only once in each weighted sum. A difference of moving
/// means thus keeps only the readings at the windows' ends, and no error is counted for the others.
/// A sum in which no reading repeats stays as it was written.
Expression with_readings_gathered(const Expression& expression);

}  // namespace hullfit::expression
