#pragma once

// Expressions of data, at rows of a table. The true value is that of the numbers as they were
// given.

#include <hullfit/expression/exact.hpp>
#include <hullfit/sdk/column.hpp>
#include <hullfit/sdk/digits.hpp>
#include <span>

namespace hullfit::expression {

/// Consecutive rows of the columns that expressions read.
struct Rows {
  /// By `Node::index`; empty for a column that is not read.
  std::vector<Column> columns;
  std::size_t count = 0;
  /// The data row, from 0, of the first.
  std::size_t first_row = 0;
  /// By column, like `columns`.
  std::vector<Digits> digits;
};

/// The position that a lag, or a lead if it is negative, reads from this one.
inline std::size_t lagged(std::size_t position, std::ptrdiff_t lag) {
  return position - static_cast<std::size_t>(lag);
}

/// A bound on how far a cell's double lies from the number given.
double reading_error(double value, Digits digits);

/// A number, a column or `row`, at a position among the rows that leaves room for its lag or lead.
Ball read_leaf(const Node& leaf, const Rows& rows, std::size_t position);

/// Which rows are worked out again in exact arithmetic, which is a hundred times slower.
enum class Refine : std::uint8_t {
  /// Only those that would be `Ball::undecided`.
  undecided,
  /// Also all that lost more than their last bit or two.
  inexact,
};

/// The value of an expression with no parameters at each position, with a proved error.
std::vector<Ball> evaluate_rows(const Expression& expression, const Rows& rows,
                                std::span<const std::size_t> positions,
                                Refine refine = Refine::undecided);

Exact evaluate_exactly(const Expression& expression, const Rows& rows, std::size_t position);

}  // namespace hullfit::expression
