#include <fmt/core.h>

#include <algorithm>
#include <boost/algorithm/string/trim.hpp>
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

bool has_orders(const Arguments& arguments) { return arguments.has("arx") || arguments.has("oe"); }

/// The parameters are left blank, to be found among the names in the equations.
Node model_of_equations(const Arguments& arguments, const std::vector<std::string>& equations) {
  for (const Flag& flag : order_flags()) {
    if (arguments.has(flag.name))
      throw InputError(fmt::format("--{} goes only with --arx or --oe", flag.name));
  }
  return Node::from_value(Value::Map{{"parameters", Value()}, {"equations", equations}},
                          host::make_origin("the equation"));
}

Node model_of_orders(const Arguments& arguments) {
  const std::string form = arguments.has("arx") ? "arx" : "oe";
  if ((arguments.has("arx") && arguments.has("oe")) ||
      std::any_of(arguments.operands.begin() + 1, arguments.operands.end(), is_equation))
    throw InputError("give one model: equations, --arx or --oe");
  const auto [own, other] = form == "arx" ? std::pair("na", "nf") : std::pair("nf", "na");
  if (arguments.has(other))
    throw InputError(fmt::format("--{} takes --{}, not --{}", form, own, other));
  const bool has_input = form == "oe" || arguments.has("input") || arguments.has("nb");
  for (const std::string needed : {own, "input", "nb"}) {
    if (!arguments.has(needed) && (needed == own || has_input))
      throw InputError(fmt::format("--{} needs --{}", form, needed));
  }
  if (arguments.has("nk") && !has_input) throw InputError("--nk needs --input");
  const auto origin = host::make_origin("--" + form);
  Node model{.origin = origin};
  Node& orders = model.entry(form, origin);
  orders.entry("output", origin) = Node::from_value(*arguments.value(form), origin);
  for (const std::string key : {"input", own, "nb", "nk"}) {
    const std::optional<std::string> text = arguments.value(key);
    if (!text) continue;
    const Node list = list_argument(*text, host::make_origin("--" + key), ",");
    orders.entry(key, origin) = list.items.size() == 1 ? list.items.front() : list;
  }
  if (arguments.has("intercept")) model.entry("intercept", origin) = Node::from_value(true, origin);
  return model;
}

void add_signal(Node& tree, const std::string& definition) {
  const auto origin = host::make_origin("--signal " + definition);
  const std::size_t equals = std::min(definition.find('='), definition.size());
  const std::string name = boost::trim_copy(definition.substr(0, equals));
  const std::string text =
      boost::trim_copy(definition.substr(std::min(equals + 1, definition.size())));
  Node& signal = tree.entry("signals", origin).entry(name, origin);
  if (name.empty() || text.empty())
    signal.fail("expected NAME=EXPRESSION, such as \"v=(x[k+1] - x[k-1])/2\"");
  if (!signal.is_null()) signal.fail(fmt::format("the signal '{}' is defined twice", name));
  signal = Node::from_value(text, origin);
}

/// Reads NAME=LOW:HIGH. An end that is left out is infinite.
void add_prior(Node& tree, const std::string& setting) {
  const auto origin = host::make_origin("--prior");
  const std::size_t equals = setting.rfind('=');
  Node range;
  if (equals != std::string::npos && equals > 0)
    range = list_argument(setting.substr(equals + 1), origin, ":,");
  if (range.items.size() != 2) {
    throw InputError(
        fmt::format("--prior: '{}' must be NAME=LOW:HIGH, as in tau=10:1000", setting));
  }
  for (const auto& [end, infinite] :
       {std::pair(&range.items[0], "-.inf"), std::pair(&range.items[1], ".inf")}) {
    if (end->text.empty()) end->text = infinite;
  }
  Node& prior = tree.entry("prior", origin);
  const std::string name = setting.substr(0, equals);
  if (prior.find(name) != nullptr)
    throw InputError(fmt::format("--prior: '{}' is given twice", name));
  prior.entry(name, origin) = std::move(range);
}

Node tree_of(const Arguments& arguments) {
  const auto origin = host::make_origin("hullfit fit");
  Node tree{.origin = origin};
  const std::vector<std::string>& operands = arguments.operands;
  const auto split = has_orders(arguments) ? operands.end() : first_equation(operands);
  tree.entry("data", origin) = arguments.data_block({operands.begin(), split});
  for (const std::string& definition : arguments.values("signal")) add_signal(tree, definition);
  tree.entry("model", origin) = has_orders(arguments)
                                    ? model_of_orders(arguments)
                                    : model_of_equations(arguments, {split, operands.end()});
  for (const std::string key : {"bound", "confidence", "shape", "margin", "energy", "outliers"}) {
    const auto text = arguments.value(key);
    if (text)
      tree.entry("noise", origin).entry(key, origin) =
          host::parse_argument(*text, host::make_origin("--" + key));
  }
  if (!arguments.has("bound") && (arguments.has("confidence") || arguments.has("margin")))
    tree.entry("noise", origin).entry("bound", origin) = Node::from_value("auto", origin);
  for (const std::string& setting : arguments.values("prior")) add_prior(tree, setting);
  if (arguments.has("constraint")) {
    tree.entry("constraints", origin) =
        Node::from_value(arguments.values("constraint"), host::make_origin("--constraint"));
  }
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
      {.request = {.pipeline = tree_of(arguments), .finds_parameters = !has_orders(arguments)},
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
