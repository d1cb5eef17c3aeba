#pragma once

#include <functional>
#include <hullfit/expression/source.hpp>
#include <hullfit/sdk/function.hpp>
#include <memory>
#include <string>
#include <vector>

namespace hullfit::expression {

inline constexpr std::size_t most_lag = 100'000;
inline constexpr std::size_t most_expression_depth = 200;

using hullfit::Operation;

struct Node;
/// An immutable tree, whose branches may be shared.
using Expression = std::shared_ptr<const Node>;

struct Node {
  Operation operation = Operation::number;
  std::vector<Expression> operands;
  double number = 0;
  /// For a number that is not exactly a double, its text.
  std::string name;
  /// Which column or parameter.
  std::size_t index = 0;
  /// How many rows back it reads; negative for a lead.
  std::ptrdiff_t lag = 0;
  /// Where it stands in the source's text.
  std::size_t begin = 0;
  std::size_t end = 0;
  /// How far `number` may lie from what was typed.
  double error = 0;
  /// Not 0 on a sum of one operand that stands for `movmean`, until binding writes that out.
  std::size_t window = 0;
};

struct ParsedEquation {
  Expression left;
  Expression right;
};

/// These throw `InputError`, naming the place and the character.
Expression parse_expression(const Source& source);
ParsedEquation parse_equation(const Source& source);
/// An expression of data. Like an equation, it may hold `movmean`, which `parse_expression`
/// refuses.
Expression parse_formula(const Source& source);

/// As an expression writes it: "y", "y[k-2]" or "y[k+1]".
std::string with_lag(const std::string& name, std::ptrdiff_t lag);

/// The user's own text of a part of an expression.
std::string text_of(const Expression& part, const Source& source);

/// Exactly this double.
Expression make_number(double value);
Expression make_operation(Operation operation, std::vector<Expression> operands);

/// Calls `visit` on each number, name, column, parameter and `row`, from left to right.
void for_each_leaf(const Expression& expression, const std::function<void(const Node&)>& visit);
bool mentions(const Expression& expression, Operation leaf);

/// The tree with `resolve` applied to a copy of each name.
Expression resolve_names(const Expression& expression, const std::function<void(Node&)>& resolve);

/// Makes a name `pi`, if it is that. False otherwise.
bool resolve_constant(Node& name);

}  // namespace hullfit::expression
