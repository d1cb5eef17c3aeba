// Changes to a pipeline, each at the path of a key.
#include <fmt/core.h>

#include <algorithm>
#include <hullfit/host/yaml.hpp>
#include <hullfit/text/names.hpp>
#include <utility>

namespace hullfit::host {
namespace {

/// Empty if the path is malformed.
/// A column's name, or a key in backticks, may hold dots and brackets of its own.
std::vector<std::string> steps_of(const std::string& path) {
  constexpr std::string_view accuracies = "noise.columns.";
  if (path.starts_with(accuracies) && path.find('`') == std::string::npos)
    return {"noise", "columns", path.substr(accuracies.size())};
  std::vector<std::string> steps(1);
  bool is_quoted = false;
  for (const char letter : path) {
    if (letter == '`') {
      is_quoted = !is_quoted;
    } else if (!is_quoted && (letter == '.' || letter == '[')) {
      steps.emplace_back();
    } else if (is_quoted || letter != ']') {
      steps.back() += letter;
    }
  }
  if (steps.size() > most_pipeline_depth || std::ranges::count(steps, "") > 0) steps.clear();
  return steps;
}

std::string name_of_item(const Node& item) {
  for (const char* key : {"name", "plugin"}) {
    if (const Node* name = item.find(key)) return name->text;
  }
  return item.text;
}

Node& item_of(Node& list, const std::string& step, const Node& setting) {
  std::vector<std::string> names;
  for (std::size_t i = 0; i < list.items.size(); ++i) {
    names.push_back(name_of_item(list.items[i]));
    if (step == std::to_string(i) || (step == names.back() && !parse_number(step)))
      return list.items[i];
  }
  setting.fail(fmt::format("the list has no item '{}'; give a position from 0, or a name: {}", step,
                           text::list_names(names, "or")));
}

/// Text that stands where `path` was written.
Node placed_like(const Node& path, const std::string& text) {
  Node node = path;
  node.text = text;
  return node;
}

/// A list's item, or a map's entry, which is added if need be.
Node& entry_of(Node& holder, const std::string& step, const Node& path) {
  if (holder.is_list()) return item_of(holder, step, path);
  const std::size_t known = holder.keys.size();
  Node& entry = holder.entry(step, path.origin);
  if (holder.keys.size() > known) {
    holder.keys.back() = placed_like(path, step);
    entry = {.origin = path.origin, .line = path.line, .column = path.column};
  }
  return entry;
}

/// The list or map that the path's last step goes into, and that step. A short form on the way,
/// such as `data: FILE`, is written out.
std::pair<Node&, std::string> holder_of(Node& root, const Node& path) {
  const std::vector<std::string> steps = steps_of(path.text);
  Node* node = &root;
  for (std::size_t i = 0;; ++i) {
    const bool is_table = i == 1 && (steps[0] == "data" || steps[0] == "validate");
    if (node->is_scalar() || (is_table && node->is_list() && !parse_number(steps[i]))) {
      if (!is_table && (steps[0] != "estimators" || i != 2))
        path.fail(fmt::format("'{}' is a single value, with no key '{}'", node->text, steps[i]));
      Node value = std::exchange(*node, {.origin = path.origin});
      entry_of(*node, is_table ? "file" : "plugin", path) = std::move(value);
    }
    if (i + 1 == steps.size()) return {*node, steps[i]};
    node = &entry_of(*node, steps[i], path);
  }
}

}  // namespace

Node parse_argument(const std::string& text, const std::shared_ptr<const Origin>& origin) {
  if (text.find_first_of("[{\"'") == 0) return parse_yaml(text, origin);
  return Node::from_value(text, origin);
}

void apply_setting(Node& root, const std::string& setting) {
  const std::size_t equals = setting.find('=');
  const Node path = Node::from_value(setting.substr(0, equals), make_origin("--set " + setting));
  if (equals == std::string::npos || steps_of(path.text).empty())
    path.fail("expected KEY=VALUE, such as noise.bound=0.1");
  const std::string value = setting.substr(equals + 1);
  const auto [holder, key] = holder_of(root, path);
  if (!value.empty() || holder.is_list()) {
    entry_of(holder, key, path) = parse_argument(value, path.origin);
    return;
  }
  if (std::ranges::find(holder.keys, key, &Node::text) == holder.keys.end())
    path.fail(fmt::format("there is no key '{}' to remove", key));
  holder.erase(key);
}

void set_key(Node& root, const Node& path, Node value) {
  if (steps_of(path.text).empty())
    path.fail(fmt::format("'{}' is no key's path, such as noise.bound", path.text));
  const auto [holder, key] = holder_of(root, path);
  if (value.is_null() && !holder.is_list()) return holder.erase(key);
  entry_of(holder, key, path) = std::move(value);
}

}  // namespace hullfit::host
