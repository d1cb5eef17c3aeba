#include "copies.hpp"

#include <algorithm>

namespace hullfit::analysis {

using namespace expression;

namespace {

bool matches(const Node& part, const Node& pattern, std::optional<std::ptrdiff_t>& shift) {
  if (part.operation != pattern.operation || part.index != pattern.index ||
      part.number != pattern.number || part.error != pattern.error) {
    return false;
  }
  if (part.operation == Operation::number) return part.error == 0 || part.name == pattern.name;
  if (part.operation == Operation::column || part.operation == Operation::row) {
    if (!shift) shift = part.lag - pattern.lag;
    return part.lag - pattern.lag == *shift;
  }
  return std::ranges::equal(
      part.operands, pattern.operands,
      [&](const Expression& a, const Expression& b) { return matches(*a, *b, shift); });
}

}  // namespace

std::optional<std::ptrdiff_t> lag_of_copy(const Node& part, const Node& pattern) {
  std::optional<std::ptrdiff_t> shift;
  return matches(part, pattern, shift) ? shift : std::nullopt;
}

}  // namespace hullfit::analysis
