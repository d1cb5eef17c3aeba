#pragma once

#include <filesystem>
#include <hullfit/model/spec.hpp>
#include <hullfit/sdk/value.hpp>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace hullfit::host {

/// Where a tree was written: a file, or a command-line flag.
struct Origin {
  std::string name;
  /// What its relative paths start from.
  std::filesystem::path folder;
};

std::shared_ptr<const Origin> make_origin(std::string name, std::filesystem::path folder = {});

/// A part of a pipeline that knows its place. A scalar stays text until its use gives it a type.
/// The readers throw `InputError`; their `what` is the key's name for the message.
struct Node {
  enum class Kind { null, scalar, list, map };

  Kind kind = Kind::null;
  std::string text;
  /// A list's items, or a map's values.
  std::vector<Node> items;
  std::vector<Node> keys;
  std::shared_ptr<const Origin> origin;
  /// From 1; 0 if there is none.
  int line = 0;
  int column = 0;

  static Node from_value(const Value& value, const std::shared_ptr<const Origin>& origin);
  /// A scalar becomes a number only if that keeps its spelling.
  Value to_value() const;

  bool is_null() const { return kind == Kind::null; }
  bool is_scalar() const { return kind == Kind::scalar; }
  bool is_list() const { return kind == Kind::list; }
  bool is_map() const { return kind == Kind::map; }

  std::string place() const;
  [[noreturn]] void fail(const std::string& cause) const;

  const std::string& string(std::string_view what) const;
  model::Source source(std::string_view what) const;
  std::filesystem::path path(std::string_view what) const;
  /// May be infinite.
  double number(std::string_view what) const;
  std::size_t count(std::string_view what, std::size_t least, std::size_t most) const;
  bool flag(std::string_view what) const;
  /// A list's items; a single value counts as a list of one.
  std::vector<const Node*> each() const;

  void require_map(std::string_view what) const;
  /// A map with no other keys than these.
  void require_keys(std::string_view what, const std::vector<std::string>& valid) const;
  /// The value of a key, or nullptr. A key that is left blank is an error.
  const Node* find(std::string_view key) const;
  const Node& at(std::string_view key, std::string_view what) const;
  /// The value of a key, which is added if need be.
  Node& entry(const std::string& key, const std::shared_ptr<const Origin>& added_by);
  void erase(std::string_view key);
};

/// A number as YAML spells it, whatever the locale. Never NaN.
std::optional<double> parse_number(std::string_view text);
std::optional<bool> parse_flag(std::string_view text);

}  // namespace hullfit::host
