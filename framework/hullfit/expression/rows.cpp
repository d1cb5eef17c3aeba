#include <hullfit/expression/evaluate.hpp>
#include <hullfit/expression/rows.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <stdexcept>

namespace hullfit::expression {
namespace {

/// An error of up to this share of a value is not worth refining.
constexpr double last_bits = 2 * unit_roundoff;

/// A ball for each position, so that the tree is walked once for many.
struct Balls {
  std::vector<Ball> each;
};

Balls apply(Operation operation, Balls a) {
  for (Ball& ball : a.each) ball = expression::apply(operation, ball);
  return a;
}

Balls apply(Operation operation, Balls a, const Balls& b) {
  for (std::size_t i = 0; i < a.each.size(); ++i)
    a.each[i] = expression::apply(operation, a.each[i], b.each[i]);
  return a;
}

Exact read_exactly(const Node& leaf, const Rows& rows, std::size_t position) {
  if (leaf.operation == Operation::number) return exact_number(leaf);
  const Ball cell = read_leaf(leaf, rows, position);
  if (cell.error == 0 || rows.digits[leaf.index] == Digits::binary) return Exact(cell.value);
  if (rows.digits[leaf.index] != Digits::short_decimals) {
    return Exact::unknown(
        std::to_string(leaf.index) + "," + std::to_string(lagged(position, leaf.lag)),
        cell.range());
  }
  return Exact::shortest_decimal(cell.value);
}

}  // namespace

double reading_error(double value, Digits digits) {
  const double size = std::abs(value);
  const bool is_whole =
      size <= 0x1p53 && value == static_cast<double>(static_cast<std::int64_t>(value));
  if (is_whole && digits != Digits::lost) return 0;
  const double error = unit_roundoff * size;
  return size < least_exact_product ? next_up(error) : error;
}

Ball read_leaf(const Node& leaf, const Rows& rows, std::size_t position) {
  switch (leaf.operation) {
    case Operation::number:
      return {leaf.number, leaf.error};
    case Operation::column: {
      const double value = rows.columns[leaf.index][lagged(position, leaf.lag)];
      return {value, reading_error(value, rows.digits[leaf.index])};
    }
    case Operation::row:
      return {static_cast<double>(rows.first_row + position + 1) - static_cast<double>(leaf.lag)};
    default:
      throw std::invalid_argument("'" + leaf.name + "' has no value in the data");
  }
}

std::vector<Ball> evaluate_rows(const Expression& expression, const Rows& rows,
                                std::span<const std::size_t> positions, Refine refine) {
  const StandardArithmetic standard;
  auto values = evaluate_from_leaves<Balls>(expression, [&](const Node& leaf) {
    Balls read{std::vector<Ball>(positions.size())};
    for (std::size_t i = 0; i < positions.size(); ++i)
      read.each[i] = read_leaf(leaf, rows, positions[i]);
    return read;
  });
  for (std::size_t i = 0; i < positions.size(); ++i) {
    Ball& ball = values.each[i];
    const bool is_rough =
        refine == Refine::inexact && ball.error > last_bits * std::abs(ball.value);
    if (!ball.undecided && !is_rough) continue;
    const Ball refined = evaluate_exactly(expression, rows, positions[i]).approximate();
    if (ball.undecided || (refined.error < ball.error && !refined.undecided)) ball = refined;
  }
  return std::move(values.each);
}

Exact evaluate_exactly(const Expression& expression, const Rows& rows, std::size_t position) {
  const StandardArithmetic standard;
  return evaluate_from_leaves<Exact>(
      expression, [&](const Node& leaf) { return read_exactly(leaf, rows, position); });
}

}  // namespace hullfit::expression
