#include <hullfit/host/outputs.hpp>
#include <hullfit/host/yaml.hpp>

#include "commands.hpp"
#include "job.hpp"

namespace hullfit::cli {
namespace {

namespace fs = std::filesystem;
using host::Node;

/// The parameters are left blank, to be found among the names in the equations.
Node tree_of(const Arguments& arguments) {
  const auto origin = host::make_origin("hullfit fit");
  Node tree{.origin = origin};
  tree.entry("data", origin) = arguments.data_block(arguments.operands.front());
  const std::vector<std::string> equations(arguments.operands.begin() + 1,
                                           arguments.operands.end());
  tree.entry("model", origin) =
      Node::from_value(Value::Map{{"parameters", Value()}, {"equations", equations}},
                       host::make_origin("the equation"));
  for (const std::string key : {"bound", "energy", "outliers"}) {
    const auto text = arguments.value(key);
    if (text)
      tree.entry("noise", origin).entry(key, origin) =
          host::parse_argument(*text, host::make_origin("--" + key));
  }
  Value::List estimators;
  for (const std::string& plugin : arguments.values("plugin"))
    estimators.push_back(Value().set("plugin", plugin));
  if (!estimators.empty())
    tree.entry("estimators", origin) = Node::from_value(estimators, host::make_origin("--plugin"));
  for (const std::string& setting : arguments.values("set")) host::apply_setting(tree, setting);
  if (tree.find("noise") == nullptr && tree.find("estimators") == nullptr) {
    throw InputError(
        "say how large the errors can be: --bound 0.1, or --bound auto to take it from the data");
  }
  return tree;
}

/// Paths typed here start from the working folder, but a saved pipeline's from its own.
void rebase_paths(Node& node, const fs::path& folder) {
  for (std::size_t i = 0; i < node.items.size(); ++i) {
    Node& item = node.items[i];
    const std::string key = node.is_map() ? node.keys[i].text : "";
    const auto rebase = [&](Node& path) {
      if (path.is_scalar() && path.text != "-" && fs::path(path.text).is_relative())
        path.text = fs::proximate(fs::absolute(path.text), folder).string();
    };
    if (key == "file" || key == "plugin_path" || key == "validate") rebase(item);
    if (key == "plugin_path") std::for_each(item.items.begin(), item.items.end(), rebase);
    if (key.empty() || key == "data" || key == "validate" || key == "estimators" || key == "prior")
      rebase_paths(item, folder);
  }
}

std::string pipeline_to_save(const host::Run& run, const Arguments& arguments) {
  Node tree = run.pipeline.tree;
  if (tree.find("estimators") == nullptr) {
    tree.entry("estimators", tree.origin) = Node::from_value(
        Value::List(1, Value().set("plugin", run.outcomes.front().step.name)), tree.origin);
  }
  if (arguments.has("plugin-path") && tree.find("plugin_path") == nullptr) {
    tree.entry("plugin_path", tree.origin) =
        Node::from_value(arguments.values("plugin-path"), tree.origin);
  }
  const host::Destination saved(*arguments.value("save-pipeline"));
  rebase_paths(tree,
               saved.is_stream() ? fs::current_path() : fs::absolute(saved.name).parent_path());
  return host::to_yaml(tree);
}

ExitStatus fit(const Arguments& arguments) {
  return execute(
      {.request = {.pipeline = tree_of(arguments), .finds_parameters = true},
       .pipeline_to_save = [&](const host::Run& run) { return pipeline_to_save(run, arguments); }},
      arguments);
}

}  // namespace

Command fit_command() {
  const Flags own{
      {"bound", "BOUND",
       "the largest error: a number, an expression of columns, [low, high] or auto"},
      {"energy", "E", "a bound on the 2-norm of all errors"},
      {"outliers", "N", "how many rows may break the bound"},
      {"plugin", "NAME", "by default, the preferred one that accepts the problem", true},
      {"save-pipeline", "FILE", "write the same job as a pipeline"}};
  return {"fit",
          {"DATA", "EQUATION..."},
          "Fit equations to a data file; names that are not columns are the parameters",
          "hullfit fit data.csv \"y = a*x + b\" --bound 0.1",
          own + output_flags() + selection_flags() + reading_flags(),
          fit};
}

}  // namespace hullfit::cli
