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

bool is_file(const std::string& word) {
  std::error_code error;
  return fs::exists(word, error);
}

/// An equation has an equals sign, but so may a file's name, as in T=20.csv.
bool is_equation(const std::string& word) {
  return word.find('=') != std::string::npos && !is_file(word);
}

std::vector<std::string>::const_iterator first_equation(const std::vector<std::string>& operands) {
  if (operands.size() < 2) {
    throw InputError(
        "EQUATION is missing; end with one such as \"y = a*x + b\", or give --arx or --oe");
  }
  const auto found = std::find_if(operands.begin() + 1, operands.end() - 1, is_equation);
  if (found->find('=') == std::string::npos && is_file(*found)) {
    throw InputError(fmt::format(
        "EQUATION is missing: '{}' is a file; end with one such as \"y = a*x + b\"", *found));
  }
  return found;
}

Flags order_flags() {
  return {{"input", "U1,U2,...", "with --arx or --oe, the input columns"},
          {"na", "N", "with --arx, how many past outputs"},
          {"nf", "N", "with --oe, the order of the denominator"},
          {"nb", "N1,N2,...", "how many terms each input has"},
          {"nk", "N1,N2,...", "each input's delay in rows; by default 1"},
          {"intercept", "", "with --arx or --oe, add a constant term"}};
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
  const std::vector<std::string>& operands = arguments.operands;
  const bool has_orders = api::has_orders(arguments);
  const auto split = has_orders ? std::find_if(operands.begin() + 1, operands.end(), is_equation)
                                : first_equation(operands);
  return execute(
      {.request = {.pipeline = api::fit_pipeline(arguments, {operands.begin(), split},
                                                 {split, operands.end()}),
                   .finds_parameters = !has_orders},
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
      {"prior", "NAME=LOW:HIGH", "a parameter's range; one that enters nonlinearly needs it", true},
      {"constraint", "RELATION", "on the parameters, with <=, >= or =, such as \"a <= b\"", true},
      {"plugin", "NAME", "by default, the preferred one that accepts the problem", true},
      {"save-pipeline", "FILE", "write the same job as a pipeline"},
      {"signal", "NAME=EXPRESSION", "name an expression, for the model and later signals", true},
      {"arx", "OUTPUT", "in place of equations, an ARX model of this column"},
      {"oe", "OUTPUT", "in place of equations, an output-error model of this column"}};
  return {"fit",
          {"DATA...", "[EQUATION...]"},
          "Fit equations to data files; names that are not columns are the parameters",
          "hullfit fit data.csv \"y = a*x + b\" --bound 0.1",
          own + order_flags() + output_flags() + selection_flags() + reading_flags(),
          fit};
}

}  // namespace hullfit::cli
