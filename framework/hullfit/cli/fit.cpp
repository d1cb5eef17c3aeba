#include <fmt/core.h>

#include <algorithm>
#include <hullfit/host/outputs.hpp>
#include <hullfit/host/yaml.hpp>

#include "commands.hpp"
#include "job.hpp"

namespace hullfit::cli {
namespace {

namespace fs = std::filesystem;
using host::Node;

/// An equation has an equals sign, but so may a file's name, as in T=20.csv.
std::vector<std::string>::const_iterator first_equation(const std::vector<std::string>& operands) {
  const auto exists = [](const std::string& word) {
    std::error_code error;
    return fs::exists(word, error);
  };
  const auto has_equals = [](const std::string& word) {
    return word.find('=') != std::string::npos;
  };
  const auto found = std::find_if(operands.begin() + 1, operands.end() - 1, [&](const auto& word) {
    return has_equals(word) && !exists(word);
  });
  if (!has_equals(*found) && exists(*found)) {
    throw InputError(fmt::format(
        "EQUATION is missing: '{}' is a file; end with one such as \"y = a*x + b\"", *found));
  }
  return found;
}

/// The parameters are left blank, to be found among the names in the equations.
Node tree_of(const Arguments& arguments) {
  const auto origin = host::make_origin("hullfit fit");
  Node tree{.origin = origin};
  const auto split = first_equation(arguments.operands);
  tree.entry("data", origin) = arguments.data_block({arguments.operands.begin(), split});
  const std::vector<std::string> equations(split, arguments.operands.end());
  tree.entry("model", origin) =
      Node::from_value(Value::Map{{"parameters", Value()}, {"equations", equations}},
                       host::make_origin("the equation"));
  for (const std::string key : {"bound", "confidence", "shape", "margin", "energy", "outliers"}) {
    const auto text = arguments.value(key);
    if (text)
      tree.entry("noise", origin).entry(key, origin) =
          host::parse_argument(*text, host::make_origin("--" + key));
  }
  if (!arguments.has("bound") && (arguments.has("confidence") || arguments.has("margin")))
    tree.entry("noise", origin).entry("bound", origin) = Node::from_value("auto", origin);
  Value::List estimators;
  for (const std::string& plugin : arguments.values("plugin"))
    estimators.push_back(Value().set("plugin", plugin));
  if (!estimators.empty())
    tree.entry("estimators", origin) = Node::from_value(estimators, host::make_origin("--plugin"));
  for (const std::string& setting : arguments.values("set")) host::apply_setting(tree, setting);
  if (tree.find("noise") == nullptr && tree.find("estimators") == nullptr) {
    throw InputError(
        "say how large the errors can be: --bound 0.1, or --bound auto --confidence 0.95 to take "
        "it from the data");
  }
  return tree;
}

/// Paths typed here start from the working folder, but a saved pipeline's from its own.
void rebase_paths(Node& tree, const fs::path& folder) {
  const auto rebase = [&](Node& path) {
    if (path.is_scalar() && path.text != "-" && fs::path(path.text).is_relative())
      path.text = fs::proximate(fs::absolute(path.text), folder).string();
  };
  const auto under = [](Node& map, const char* key) {
    return map.find(key) == nullptr ? nullptr : &map.entry(key, map.origin);
  };
  // One path or a list of them, bare or under `file`.
  const auto rebase_files = [&](Node* files) {
    if (files != nullptr && files->is_map()) files = under(*files, "file");
    if (files == nullptr) return;
    rebase(*files);
    std::ranges::for_each(files->items, rebase);
  };
  for (const char* key : {"data", "validate", "plugin_path"}) rebase_files(under(tree, key));
  const auto rebase_prior = [&](Node& estimator) {
    Node* prior = under(estimator, "prior");
    if (prior != nullptr && prior->is_map()) rebase_files(prior);
  };
  Node& estimators = tree.entry("estimators", tree.origin);
  rebase_prior(estimators);
  if (estimators.is_list()) std::ranges::for_each(estimators.items, rebase_prior);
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
      {"confidence", "C", "with auto, the chance that the bound holds, such as 0.95"},
      {"shape", "SHAPE", "with auto, the errors' distribution: gaussian (default) or uniform"},
      {"margin", "FACTOR", "with auto, a fixed factor on the least bound; by default 1.2"},
      {"energy", "E", "a bound on the 2-norm of all errors"},
      {"outliers", "N", "how many rows may break the bound, or a share such as 1%"},
      {"plugin", "NAME", "by default, the preferred one that accepts the problem", true},
      {"save-pipeline", "FILE", "write the same job as a pipeline"}};
  return {"fit",
          {"DATA...", "EQUATION..."},
          "Fit equations to data files; names that are not columns are the parameters",
          "hullfit fit data.csv \"y = a*x + b\" --bound 0.1",
          own + output_flags() + selection_flags() + reading_flags(),
          fit};
}

}  // namespace hullfit::cli
