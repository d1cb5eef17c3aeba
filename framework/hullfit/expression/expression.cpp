#include <hullfit/expression/expression.hpp>
#include <hullfit/sdk/errors.hpp>
#include <hullfit/sdk/geometry.hpp>
#include <numbers>

namespace hullfit::expression {

void Source::fail(const std::string& cause) const {
  throw InputError(place.empty() ? cause : place + ": " + cause);
}

std::string text_of(const Expression& part, const Source& source) {
  constexpr std::size_t longest = 200;
  const std::size_t length = part->end - part->begin;
  return source.text.substr(part->begin, std::min(length, longest)) +
         (length > longest ? "..." : "");
}

std::string with_lag(const std::string& name, std::ptrdiff_t lag) {
  if (lag == 0) return name;
  return name + (lag > 0 ? "[k-" : "[k+") + std::to_string(std::abs(lag)) + "]";
}

Expression make_number(double value) { return std::make_shared<Node>(Node{.number = value}); }

Expression make_operation(Operation operation, std::vector<Expression> operands) {
  return std::make_shared<Node>(Node{operation, std::move(operands)});
}

void for_each_leaf(const Expression& expression, const std::function<void(const Node&)>& visit) {
  if (expression->operands.empty()) visit(*expression);
  for (const Expression& operand : expression->operands) for_each_leaf(operand, visit);
}

bool mentions(const Expression& expression, Operation leaf) {
  bool found = false;
  for_each_leaf(expression, [&](const Node& node) { found = found || node.operation == leaf; });
  return found;
}

Expression resolve_names(const Expression& expression, const std::function<void(Node&)>& resolve) {
  auto copy = std::make_shared<Node>(*expression);
  if (copy->operation == Operation::name) resolve(*copy);
  for (Expression& operand : copy->operands) operand = resolve_names(operand, resolve);
  return copy;
}

bool resolve_constant(Node& name) {
  if (name.name != "pi" || name.lag != 0) return false;
  name.operation = Operation::number;
  name.number = std::numbers::pi;
  name.error = unit_roundoff * std::numbers::pi;
  return true;
}

}  // namespace hullfit::expression
