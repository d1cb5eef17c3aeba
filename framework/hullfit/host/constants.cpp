#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <hullfit/host/constants.hpp>
#include <hullfit/sdk/errors.hpp>
#include <hullfit/text/names.hpp>

namespace hullfit::host {

Value constants_to_value(const model::Constants& constants) {
  return Value::Map(constants.begin(), constants.end());
}

model::Constants parse_constants(const Value& saved) {
  model::Constants constants;
  for (const auto& [name, value] : saved.map()) {
    if (!value.is_number() || !std::isfinite(value.number()))
      throw InputError(fmt::format("the constant '{}' is not a finite number", name));
    constants[name] = value.number();
  }
  return constants;
}

std::vector<std::string> describe_constants(const model::Model& model, const data::Table& table) {
  std::vector<std::string> values;
  values.reserve(model.constants.size());
  for (const auto& [name, value] : model.constants)
    values.push_back(fmt::format("{} = {}", name, value));
  std::vector<std::string> notes;
  if (!values.empty())
    notes.push_back(fmt::format("The data file gives {}.", text::list_names(values)));

  std::map<std::string, std::string> other_uses;
  const auto look_at = [&](const model::Node& leaf) {
    if (leaf.operation == model::Operation::number || !table.has_constant(leaf.name)) return;
    other_uses[leaf.name] = leaf.operation == model::Operation::parameter
                                ? "a parameter"
                                : fmt::format("the column '{}'", model.columns[leaf.index]);
  };
  for (const model::Equation& equation : model.equations) {
    for_each_leaf(equation.left.expression, look_at);
    for_each_leaf(equation.right.expression, look_at);
  }
  for (const auto& [name, use] : other_uses)
    notes.push_back(fmt::format("'{}' is {} here, and not the file's constant.", name, use));
  return notes;
}

bool changes_constants(const model::Model& fitted, const data::Table& other) {
  return std::ranges::any_of(fitted.constants, [&](const auto& entry) {
    return other.constant(entry.first).value_or(entry.second) != entry.second;
  });
}

std::vector<std::string> describe_changed_constants(const model::Model& fitted,
                                                    const data::Table& other) {
  std::vector<std::string> notes;
  for (const auto& [name, value] : fitted.constants) {
    if (const double own = other.constant(name).value_or(value); own != value) {
      notes.push_back(fmt::format("{} has its own {} = {}, in place of the fit's {}.",
                                  other.source(), name, own, value));
    } else if (std::ranges::count(other.names(), name) > 0) {
      notes.push_back(fmt::format("The column '{0}' of {1} is not read: {0} is the fit's {2}.",
                                  name, other.source(), value));
    }
  }
  return notes;
}

}  // namespace hullfit::host
