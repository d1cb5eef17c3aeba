#include <fmt/core.h>
#include <sched.h>

#include <algorithm>
#include <boost/algorithm/string/trim.hpp>
#include <cmath>
#include <hullfit/api/flags.hpp>
#include <hullfit/api/responses.hpp>
#include <hullfit/host/order_grid.hpp>
#include <hullfit/host/yaml.hpp>

namespace hullfit::api {
namespace {

using host::Node;

/// As a `data` block's `file`: one name, or a list.
Value file_value(const std::vector<std::string>& files) {
  return files.size() == 1 ? Value(files.front()) : Value(files);
}

void replace_data(Node& tree, const std::vector<std::string>& files) {
  const auto origin = host::make_origin("--data");
  Node& data = tree.entry("data", origin);
  if (!data.is_map()) data = {.origin = origin};
  data.erase("values");
  data.entry("file", origin) = Node::from_value(file_value(files), origin);
}

Node model_of_equations(const FlagValues& given, const std::vector<std::string>& equations) {
  for (const std::string flag : {"input", "na", "nf", "nb", "nk", "intercept"}) {
    if (given.has(flag)) throw InputError(fmt::format("--{} goes only with --arx or --oe", flag));
  }
  return Node::from_value(Value::Map{{"parameters", Value()}, {"equations", equations}},
                          host::make_origin("the equation"));
}

Node model_of_orders(const FlagValues& given, const std::vector<std::string>& equations) {
  const std::string form = given.has("arx") ? "arx" : "oe";
  if ((given.has("arx") && given.has("oe")) || !equations.empty())
    throw InputError("give one model: equations, --arx or --oe");
  const auto [own, other] = form == "arx" ? std::pair("na", "nf") : std::pair("nf", "na");
  if (given.has(other))
    throw InputError(fmt::format("--{} takes --{}, not --{}", form, own, other));
  const bool has_input = form == "oe" || given.has("input") || given.has("nb");
  for (const std::string needed : {own, "input", "nb"}) {
    if (!given.has(needed) && (needed == own || has_input))
      throw InputError(fmt::format("--{} needs --{}", form, needed));
  }
  if (given.has("nk") && !has_input) throw InputError("--nk needs --input");
  const auto origin = host::make_origin("--" + form);
  Node model{.origin = origin};
  Node& orders = model.entry(form, origin);
  orders.entry("output", origin) = Node::from_value(*given.value(form), origin);
  for (const std::string key : {"input", own, "nb", "nk"}) {
    const std::optional<std::string> text = given.value(key);
    if (!text) continue;
    const Node list = list_argument(*text, host::make_origin("--" + key), ",");
    orders.entry(key, origin) = list.items.size() == 1 ? list.items.front() : list;
  }
  if (given.has("intercept")) model.entry("intercept", origin) = Node::from_value(true, origin);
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

double number_of(const FlagValues& given, const std::string& flag, bool is_count) {
  const std::string word = *given.value(flag);
  const std::optional<double> number = host::parse_number(word);
  if (number && *number > 0 && (!is_count || (*number == std::floor(*number) && *number < 1e15)))
    return *number;
  throw InputError(fmt::format("--{} needs a {}number above zero, but has '{}'", flag,
                               is_count ? "whole " : "", word));
}

}  // namespace

std::optional<std::string> FlagValues::value(const std::string& flag) const {
  return has(flag) ? std::optional(flags.at(flag).front()) : std::nullopt;
}

std::vector<std::string> FlagValues::values(const std::string& flag) const {
  return has(flag) ? flags.at(flag) : std::vector<std::string>();
}

std::vector<std::filesystem::path> FlagValues::plugin_folders() const {
  const std::vector<std::string> folders = values("plugin-path");
  return {folders.begin(), folders.end()};
}

std::size_t FlagValues::thread_count() const {
  if (const auto text = value("threads"))
    return Node::from_value(*text, host::make_origin("--threads")).count("the count", 1, 1024);
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0
             ? static_cast<std::size_t>(CPU_COUNT(&allowed))
             : 1;
}

Node FlagValues::data_block(const std::vector<std::string>& files) const {
  Node block =
      Node::from_value(files.empty() ? Value::Map{} : Value::Map{{"file", file_value(files)}},
                       host::make_origin("the command line"));
  std::vector<std::string> keys = host::reading_keys();
  keys.insert(keys.end(), {"rows", "missing"});
  for (const std::string& key : keys) {
    const std::optional<std::string> text = value(key);
    if (!text) continue;
    const auto origin = host::make_origin("--" + key);
    block.entry(key, origin) = key == "names"  ? list_argument(*text, origin, ",")
                               : key == "rows" ? list_argument(*text, origin, ",:")
                                               : Node::from_value(*text, origin);
  }
  return block;
}

Node list_argument(const std::string& text, const std::shared_ptr<const host::Origin>& origin,
                   const char* separators) {
  if (text.starts_with('[')) return host::parse_argument(text, origin);
  Value::List items;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find_first_of(separators, start), text.size());
    start = std::min(text.find_first_not_of(' ', start), end);
    items.emplace_back(text.substr(start, end - start));
    start = end + 1;
  }
  return Node::from_value(items, origin);
}

bool has_orders(const FlagValues& given) { return given.has("arx") || given.has("oe"); }

Node fit_pipeline(const FlagValues& given, const std::vector<std::string>& files,
                  const std::vector<std::string>& equations) {
  const auto origin = host::make_origin("hullfit fit");
  Node tree{.origin = origin};
  tree.entry("data", origin) = given.data_block(files);
  for (const std::string& definition : given.values("signal")) add_signal(tree, definition);
  tree.entry("model", origin) =
      has_orders(given) ? model_of_orders(given, equations) : model_of_equations(given, equations);
  for (const std::string key : {"bound", "confidence", "shape", "margin", "energy", "outliers"}) {
    const auto text = given.value(key);
    if (text)
      tree.entry("noise", origin).entry(key, origin) =
          host::parse_argument(*text, host::make_origin("--" + key));
  }
  if (!given.has("bound") && (given.has("confidence") || given.has("margin")))
    tree.entry("noise", origin).entry("bound", origin) = Node::from_value("auto", origin);
  for (const std::string& setting : given.values("prior")) add_prior(tree, setting);
  if (given.has("constraint")) {
    tree.entry("constraints", origin) =
        Node::from_value(given.values("constraint"), host::make_origin("--constraint"));
  }
  Value::List estimators;
  for (const std::string& plugin : given.values("plugin"))
    estimators.push_back(Value().set("plugin", plugin));
  if (!estimators.empty())
    tree.entry("estimators", origin) = Node::from_value(estimators, host::make_origin("--plugin"));
  for (const std::string& setting : given.values("set")) host::apply_setting(tree, setting);
  if (tree.find("noise") == nullptr && tree.find("estimators") == nullptr) {
    throw InputError(
        "say how large the errors can be: --bound 0.1, or --bound auto --confidence 0.95 to take "
        "it from the data");
  }
  return tree;
}

void change_pipeline(Node& tree, const FlagValues& given) {
  if (!tree.is_map()) return;
  if (given.has("data")) replace_data(tree, given.values("data"));
  for (const std::string& setting : given.values("set")) host::apply_setting(tree, setting);
}

host::OrderGrid order_grid(const FlagValues& given) {
  host::OrderGrid grid;
  if (const auto text = given.value("na"))
    grid.na = host::parse_order_range(Node::from_value(*text, host::make_origin("--na")));
  for (const auto& [flag, ranges] : {std::pair("nb", &grid.nb), std::pair("nk", &grid.nk)}) {
    const auto text = given.value(flag);
    if (!text) continue;
    const Node list = list_argument(*text, host::make_origin(std::string("--") + flag), ",");
    for (const Node& item : list.items) ranges->push_back(host::parse_order_range(item));
  }
  return grid;
}

ResponseOptions response_options(const FlagValues& given) {
  const bool is_step = given.has("step");
  if (is_step == given.has("frequency"))
    throw InputError("give either --step N or --frequency N, as in --step 100");
  ResponseOptions options{
      static_cast<std::size_t>(number_of(given, is_step ? "step" : "frequency", true)),
      given.value("input").value_or("")};
  if (given.has("sample-time")) options.sample_time = number_of(given, "sample-time", false);
  return options;
}

std::optional<Interval> stated_search(const FlagValues& given) {
  if (!given.has("within")) return std::nullopt;
  const std::vector<std::string> words = given.values("within");
  const auto end_of = [](const std::string& word) {
    const std::optional<double> end = host::parse_number(word);
    if (end && std::abs(*end) <= model::largest_value) return *end;
    throw InputError(fmt::format(
        "--within needs two numbers of size at most 1e100, LOW and HIGH, but has '{}'", word));
  };
  const Interval within{end_of(words.at(0)), end_of(words.at(1))};
  if (within.lower < within.upper) return within;
  throw InputError(
      fmt::format("--within needs LOW below HIGH, but has {} and {}", words[0], words[1]));
}

std::size_t rows_between_answers(const FlagValues& given) {
  return Node::from_value(given.value("every").value_or("1"), host::make_origin("--every"))
      .count("the count", 1, UINT32_MAX);
}

}  // namespace hullfit::api
