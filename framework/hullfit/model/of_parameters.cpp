#include <fmt/core.h>

#include <algorithm>
#include <hullfit/expression/compound_names.hpp>
#include <hullfit/expression/filters.hpp>
#include <hullfit/model/of_parameters.hpp>

namespace hullfit::model {
namespace {

bool reads_data(const Expression& expression) {
  return mentions(expression, Operation::column) || mentions(expression, Operation::row);
}

std::vector<std::string> usable_names(const Model& model) {
  std::vector<std::string> names = model.parameters;
  for (const auto& [name, signal] : model.signals) {
    if (!reads_data(signal)) names.push_back(name);
  }
  for (const auto& entry : model.constants) names.push_back(entry.first);
  return names;
}

}  // namespace

Expression bind_to_parameters(const Source& source, const Model& model, std::string_view what) {
  return with_each_node(parse_expression(source), [&](Node& node) {
    if (node.operation != Operation::name) return;
    if (node.lag != 0) source.fail(fmt::format("{} cannot have a lag", what));
    const auto parameter = std::ranges::find(model.parameters, node.name);
    const auto signal = std::ranges::find_if(
        model.signals, [&](const auto& each) { return each.first == node.name; });
    if (parameter != model.parameters.end()) {
      node.operation = Operation::parameter;
      node.index = static_cast<std::size_t>(parameter - model.parameters.begin());
    } else if (signal != model.signals.end() && !reads_data(signal->second)) {
      node = *placed_at(node, signal->second);
    } else if (signal == model.signals.end() && model.constants.contains(node.name)) {
      node.operation = Operation::number;
      node.number = model.constants.at(node.name);
    } else if (!resolve_constant(node)) {
      source.fail(fmt::format(
          "'{}' is not a parameter; {}", node.name,
          signal != model.signals.end() || std::ranges::count(model.columns, node.name) > 0
              ? fmt::format("{} reads no data", what)
              : advise_on_unknown(node.name, source, usable_names(model))));
    }
  });
}

}  // namespace hullfit::model
