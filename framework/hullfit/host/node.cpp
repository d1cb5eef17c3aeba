#include <fmt/core.h>

#include <charconv>
#include <hullfit/host/node.hpp>
#include <hullfit/sdk/errors.hpp>
#include <hullfit/text/names.hpp>
#include <set>

namespace hullfit::host {
namespace {

[[noreturn]] void fail_as(const Node& node, std::string_view what, std::string_view wanted) {
  std::string found = fmt::format("'{}'", node.text.substr(0, 80));
  if (!node.is_scalar()) found = node.is_null() ? "blank" : node.is_list() ? "a list" : "a map";
  node.fail(fmt::format("{} must be {}, but is {}", what, wanted, found));
}

std::size_t position_of(const Node& map, std::string_view key) {
  const auto found = std::find_if(map.keys.begin(), map.keys.end(),
                                  [&](const Node& each) { return each.text == key; });
  return static_cast<std::size_t>(found - map.keys.begin());
}

}  // namespace

std::shared_ptr<const Origin> make_origin(std::string name, std::filesystem::path folder) {
  return std::make_shared<const Origin>(Origin{std::move(name), std::move(folder)});
}

std::optional<double> parse_number(std::string_view text) {
  const double sign = text.starts_with('-') ? -1 : 1;
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  if (text.size() <= 4 && text::lower_case(text) == ".inf") return sign * infinity;
  double value = 0;
  const char* const first = std::to_address(text.begin());
  const auto [end, error] = std::from_chars(first, first + text.size(), value);
  if (error != std::errc{} || end != first + text.size() || text.starts_with('-') ||
      std::isnan(value)) {
    return std::nullopt;
  }
  return sign * value;
}

std::optional<bool> parse_flag(std::string_view text) {
  const std::string word = text::lower_case(text);
  if (word == "true" || word == "yes" || word == "on") return true;
  if (word == "false" || word == "no" || word == "off") return false;
  return std::nullopt;
}

Node Node::from_value(const Value& value, const std::shared_ptr<const Origin>& origin) {
  Node node{.origin = origin};
  if (value.is_list()) {
    node.kind = Kind::list;
    for (const Value& item : value.list()) node.items.push_back(from_value(item, origin));
  } else if (value.is_map()) {
    node.kind = Kind::map;
    std::set<std::string_view> seen;
    for (const auto& [key, item] : value.map()) {
      if (!seen.insert(key).second)
        node.fail(fmt::format("the key '{}' is repeated; keep one", key));
      node.keys.push_back(from_value(key, origin));
      node.items.push_back(from_value(item, origin));
    }
  } else if (!value.is_null()) {
    node.kind = Kind::scalar;
    node.text = value.is_text()   ? value.text()
                : value.is_flag() ? fmt::format("{}", value.flag())
                                  : fmt::format("{}", value.number());
  }
  return node;
}

Value Node::to_value() const {
  if (is_scalar()) {
    if (text == "true" || text == "false") return text == "true";
    const std::optional<double> value = parse_number(text);
    return value && std::isfinite(*value) && text != "-0" && fmt::format("{}", *value) == text
               ? Value(*value)
               : Value(text);
  }
  if (is_null()) return {};
  Value::List list;
  Value::Map map;
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (is_list()) list.push_back(items[i].to_value());
    if (is_map()) map.emplace_back(keys[i].text, items[i].to_value());
  }
  return is_list() ? Value(std::move(list)) : Value(std::move(map));
}

std::string Node::place() const {
  return line == 0 ? origin->name : fmt::format("{}:{}:{}", origin->name, line, column);
}

void Node::fail(const std::string& cause) const { throw InputError(place() + ": " + cause); }

const std::string& Node::string(std::string_view what) const {
  if (!is_scalar()) fail_as(*this, what, "a single value");
  if (text.empty()) fail(fmt::format("{} is empty", what));
  return text;
}

model::Source Node::source(std::string_view what) const { return {string(what), place()}; }

std::filesystem::path Node::path(std::string_view what) const {
  return string(what) == "-" ? "-" : origin->folder / text;
}

double Node::number(std::string_view what) const {
  if (const auto value = parse_number(text); value && is_scalar()) return *value;
  fail_as(*this, what,
          text.find(',') == std::string::npos ? "a number" : "a number with a decimal point");
}

std::size_t Node::count(std::string_view what, std::size_t least, std::size_t most) const {
  const double value = parse_number(text).value_or(-1);
  if (value != std::floor(value) || value < static_cast<double>(least) ||
      value > static_cast<double>(most)) {
    fail_as(*this, what, fmt::format("a whole number from {} to {}", least, most));
  }
  return static_cast<std::size_t>(value);
}

bool Node::flag(std::string_view what) const {
  if (const auto value = parse_flag(text)) return *value;
  fail_as(*this, what, "true or false");
}

std::vector<const Node*> Node::each() const {
  if (!is_list()) return {this};
  std::vector<const Node*> all;
  all.reserve(items.size());
  for (const Node& item : items) all.push_back(&item);
  return all;
}

void Node::require_map(std::string_view what) const {
  if (!is_map())
    fail_as(*this, what, "a map of 'key: value' entries, with a space after each colon");
}

void Node::require_keys(std::string_view what, const std::vector<std::string>& valid) const {
  require_map(what);
  for (const Node& key : keys) {
    if (std::find(valid.begin(), valid.end(), key.text) != valid.end()) continue;
    key.fail(fmt::format("unknown key '{}' in {}; {}", key.text, what,
                         valid.empty() ? "there are none" : text::suggest(key.text, valid)));
  }
}

const Node* Node::find(std::string_view key) const {
  const std::size_t position = position_of(*this, key);
  if (position == keys.size()) return nullptr;
  if (items[position].is_null()) {
    keys[position].fail(fmt::format(
        "'{}' has no value; give it one, indent what belongs under it, or remove it", key));
  }
  return &items[position];
}

const Node& Node::at(std::string_view key, std::string_view what) const {
  if (const Node* found = find(key)) return *found;
  fail(fmt::format("{} needs the key '{}'", what, key));
}

Node& Node::entry(const std::string& key, const std::shared_ptr<const Origin>& added_by) {
  const std::size_t position = position_of(*this, key);
  if (position == keys.size()) {
    kind = Kind::map;
    keys.push_back(from_value(key, added_by));
    items.push_back({.origin = added_by});
  }
  return items[position];
}

void Node::erase(std::string_view key) {
  const std::size_t position = position_of(*this, key);
  if (position == keys.size()) return;
  keys.erase(keys.begin() + static_cast<std::ptrdiff_t>(position));
  items.erase(items.begin() + static_cast<std::ptrdiff_t>(position));
}

}  // namespace hullfit::host
