#include <fmt/core.h>

#include <hullfit/data/spelling.hpp>
#include <hullfit/host/loose_names.hpp>

namespace hullfit::host {
namespace {

/// From a name to the column that it found.
using Matches = std::map<std::string, std::string>;

std::vector<std::string> describe(const Matches& matches, const std::string& opening) {
  std::string sentence;
  for (const auto& [name, column] : matches) {
    if (!data::may_differ_in_meaning(name, column)) continue;
    sentence += sentence.empty() ? fmt::format("'{}' is read as the column '{}'", name, column)
                                 : fmt::format(", '{}' as '{}'", name, column);
  }
  if (sentence.empty()) return {};
  return {opening + sentence + "."};
}

}  // namespace

std::vector<std::string> describe_loose_names(const model::Model& model) {
  Matches matches;
  const auto add = [&](const std::optional<model::Formula>& formula) {
    if (!formula) return;
    for_each_leaf(formula->expression, [&](const model::Node& leaf) {
      if (leaf.operation == model::Operation::column)
        matches.try_emplace(leaf.name, model.columns[leaf.index]);
    });
  };
  for (const model::Equation& equation : model.equations) {
    add(equation.left);
    add(equation.right);
    add(equation.low);
    add(equation.high);
    for (const auto& entry : equation.terms) add(entry.second.bound);
  }
  for (const auto& entry : model.accuracies) add(entry.second);
  return describe(matches, "");
}

std::vector<std::string> describe_loose_names(const model::Model& fitted,
                                              const data::Table& other) {
  Matches matches;
  for (const std::string& name : fitted.needed_columns()) {
    if (const auto column = other.find(name)) matches[name] = other.names()[*column];
  }
  return describe(matches, fmt::format("In {}, the fit's ", other.source()));
}

}  // namespace hullfit::host
