// Changes to a pipeline from the command line.
#include <fmt/core.h>

#include <hullfit/host/yaml.hpp>
#include <hullfit/text/names.hpp>

namespace hullfit::host {
namespace {

std::vector<std::string> steps_of(const std::string& path) {
  std::vector<std::string> steps(1);
  for (const char letter : path) {
    if (letter == '.' || letter == '[') {
      steps.emplace_back();
    } else if (letter != ']') {
      steps.back() += letter;
    }
  }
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

}  // namespace

Node parse_argument(const std::string& text, const std::shared_ptr<const Origin>& origin) {
  if (text.find_first_of("[{\"'") == 0) return parse_yaml(text, origin);
  return Node::from_value(text, origin);
}

void apply_setting(Node& root, const std::string& setting) {
  const Node blamed{.origin = make_origin("--set " + setting)};
  const std::size_t equals = setting.find('=');
  const std::vector<std::string> steps = steps_of(setting.substr(0, equals));
  if (equals == std::string::npos || steps.size() > most_pipeline_depth ||
      std::count(steps.begin(), steps.end(), "") > 0) {
    blamed.fail("expected KEY=VALUE, such as noise.bound=0.1");
  }
  const std::string value = setting.substr(equals + 1);
  Node* node = &root;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    if (node->is_list()) {
      node = &item_of(*node, steps[i], blamed);
      continue;
    }
    if (node->is_scalar()) {
      if (steps.front() != "estimators" || i != 2)
        blamed.fail(fmt::format("'{}' is a single value, with no key '{}'", node->text, steps[i]));
      *node = Node::from_value(Value::Map{{"plugin", node->text}}, blamed.origin);
    }
    if (value.empty() && i + 1 == steps.size()) {
      const auto is_step = [&](const Node& key) { return key.text == steps[i]; };
      if (std::none_of(node->keys.begin(), node->keys.end(), is_step))
        blamed.fail(fmt::format("there is no key '{}' to remove", steps[i]));
      node->erase(steps[i]);
      return;
    }
    node = &node->entry(steps[i], blamed.origin);
  }
  *node = parse_argument(value, blamed.origin);
}

}  // namespace hullfit::host
