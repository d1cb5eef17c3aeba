#include <fmt/core.h>

#include <hullfit/host/yaml.hpp>
#include <hullfit/text/names.hpp>

#include "commands.hpp"
#include "console.hpp"
#include "job.hpp"

namespace hullfit::cli {
namespace {

namespace fs = std::filesystem;
using host::Node;

/// Its parameters are a stand-in until the columns are known.
Node tree_of(const Arguments& arguments) {
  const auto origin = host::make_origin("hullfit fit");
  Node tree{.origin = origin};
  tree.entry("data", origin) = arguments.data_block(arguments.operands.front());
  const std::vector<std::string> equations(arguments.operands.begin() + 1,
                                           arguments.operands.end());
  tree.entry("model", origin) = Node::from_value(
      Value::Map{{"parameters", "?"}, {"equations", equations}}, host::make_origin("the equation"));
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

std::string pipeline_to_save(Node tree, const host::Plan& plan, const Arguments& arguments) {
  if (tree.find("estimators") == nullptr) {
    tree.entry("estimators", tree.origin) = Node::from_value(
        Value::List(1, Value().set("plugin", plan.steps.front().name)), tree.origin);
  }
  if (arguments.has("plugin-path") && tree.find("plugin_path") == nullptr) {
    tree.entry("plugin_path", tree.origin) =
        Node::from_value(arguments.values("plugin-path"), tree.origin);
  }
  rebase_paths(tree, fs::absolute(*arguments.value("save-pipeline")).parent_path());
  return host::to_yaml(tree);
}

Job load_fit(const Arguments& arguments) {
  Node tree = tree_of(arguments);
  const host::Pipeline draft = host::parse_pipeline(tree);
  check_output_flags(arguments, draft.inputs());
  const Context context = console_context(arguments.thread_count());
  const ProgressLine progress("reading");
  const data::Table table = host::load_table(draft.data, context);
  const std::vector<std::string> parameters = model::find_parameters(draft.model.equations, table);
  const std::string reading = fmt::format(
      "the columns are {}, which leaves {}", text::list_names(table.names()),
      parameters.empty() ? "no parameter" : text::list_names(parameters) + " as parameters");
  if (parameters.empty())
    throw InputError(fmt::format("the equation has nothing to estimate: {}", reading));
  Node& model = tree.entry("model", tree.origin);
  model.entry("parameters", tree.origin) = Node::from_value(parameters, model.origin);

  Job job{.run = {host::parse_pipeline(tree)},
          .pipeline_text = host::to_yaml(tree),
          .pipeline_to_save = [tree, &arguments](const host::Plan& plan) {
            return pipeline_to_save(tree, plan, arguments);
          }};
  try {
    model::Model::bind(job.run.pipeline.model, {}, table);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{} ({})", error.what(), reading));
  }
  job.run.dataset = host::build_dataset(job.run.pipeline, table, context);
  return job;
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
          [](const Arguments& arguments) { return execute(load_fit(arguments), arguments); }};
}

}  // namespace hullfit::cli
