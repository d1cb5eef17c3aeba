#pragma once

#include <concepts>
#include <cstddef>
#include <hullfit/sdk/export.hpp>
#include <hullfit/sdk/geometry.hpp>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

namespace hullfit {

/// A JSON-like tree, for options, details and saved sets.
///
/// Files hold an infinite or unknown number as null, so read one that may be infinite with
/// `number_or` or `vector_or`. A reader throws `InputError` when the value is of another kind.
class HULLFIT_API Value {
 public:
  using List = std::vector<Value>;
  /// Keys keep the order in which they were set.
  using Map = std::vector<std::pair<std::string, Value>>;

  Value();
  Value(bool flag);
  Value(double number);
  template <std::integral Integer>
  Value(Integer number) : Value(static_cast<double>(number)) {}
  Value(const char* text);
  Value(std::string text);
  Value(List list);
  Value(Map map);
  template <typename Item>
  Value(const std::vector<Item>& items) : Value(List(items.begin(), items.end())) {}

  Value(const Value& other);
  Value(Value&& other) noexcept;
  Value& operator=(const Value& other);
  Value& operator=(Value&& other) noexcept;
  ~Value();

  bool is_null() const;
  bool is_flag() const;
  bool is_number() const;
  bool is_text() const;
  bool is_list() const;
  bool is_map() const;

  bool flag() const;
  double number() const;
  double number_or(double if_null) const;
  /// A whole number from 0 to 2⁵³.
  std::size_t count() const;
  const std::string& text() const;
  const List& list() const;
  const Map& map() const;
  Vector vector() const;
  Vector vector_or(double if_null) const;
  /// A list of equally long lists of numbers.
  Matrix matrix() const;

  /// The entry of a map, or nullptr. Null counts as a map with no entries.
  const Value* find(std::string_view key) const;
  const Value& at(std::string_view key) const;
  /// Adds or replaces an entry, making a map of null.
  Value& set(std::string_view key, Value value);

  bool operator==(const Value& other) const;

 private:
  std::variant<std::monostate, bool, double, std::string, List, Map> content_;
};

}  // namespace hullfit
