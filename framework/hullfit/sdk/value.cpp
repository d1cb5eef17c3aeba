#include <fmt/core.h>

#include <array>
#include <hullfit/sdk/errors.hpp>
#include <hullfit/sdk/value.hpp>

namespace hullfit {
namespace {

template <typename Wanted, typename Content>
const Wanted& expect(const Content& content, std::string_view wanted) {
  if (const auto* found = std::get_if<Wanted>(&content)) return *found;
  constexpr std::array kinds{"nothing", "true or false", "a number", "text", "a list", "a map"};
  throw InputError(fmt::format("expected {}, found {}", wanted, kinds.at(content.index())));
}

}  // namespace

Value::Value() = default;
Value::Value(bool flag) : content_(flag) {}
Value::Value(double number) : content_(number) {}
Value::Value(const char* text) : content_(std::string(text)) {}
Value::Value(std::string text) : content_(std::move(text)) {}
Value::Value(List list) : content_(std::move(list)) {}
Value::Value(Map map) : content_(std::move(map)) {}
Value::Value(const Value& other) = default;
Value::Value(Value&& other) noexcept = default;
Value& Value::operator=(const Value& other) = default;
Value& Value::operator=(Value&& other) noexcept = default;
Value::~Value() = default;

bool Value::is_null() const { return std::holds_alternative<std::monostate>(content_); }
bool Value::is_flag() const { return std::holds_alternative<bool>(content_); }
bool Value::is_number() const { return std::holds_alternative<double>(content_); }
bool Value::is_text() const { return std::holds_alternative<std::string>(content_); }
bool Value::is_list() const { return std::holds_alternative<List>(content_); }
bool Value::is_map() const { return std::holds_alternative<Map>(content_); }

bool Value::flag() const { return expect<bool>(content_, "true or false"); }
double Value::number() const { return expect<double>(content_, "a number"); }
double Value::number_or(double if_null) const { return is_null() ? if_null : number(); }
const std::string& Value::text() const { return expect<std::string>(content_, "text"); }
const Value::List& Value::list() const { return expect<List>(content_, "a list"); }
const Value::Map& Value::map() const { return expect<Map>(content_, "a map"); }

std::size_t Value::count() const {
  const double value = number();
  if (!(value >= 0 && value <= 0x1p53 && value == std::floor(value))) {
    throw InputError(fmt::format("expected a whole number of 0 or more, found {}", value));
  }
  return static_cast<std::size_t>(value);
}

Vector Value::vector() const {
  Vector numbers;
  for (const Value& item : list()) numbers.push_back(item.number());
  return numbers;
}

Vector Value::vector_or(double if_null) const {
  Vector numbers;
  for (const Value& item : list()) numbers.push_back(item.number_or(if_null));
  return numbers;
}

Matrix Value::matrix() const {
  Matrix rows;
  for (const Value& item : list()) {
    rows.push_back(item.vector());
    if (rows.back().size() != rows.front().size()) {
      throw InputError(fmt::format("row {} of a matrix has {} numbers, but row 1 has {}",
                                   rows.size(), rows.back().size(), rows.front().size()));
    }
  }
  return rows;
}

const Value* Value::find(std::string_view key) const {
  if (is_null()) return nullptr;
  for (const auto& [name, value] : map()) {
    if (name == key) return &value;
  }
  return nullptr;
}

const Value& Value::at(std::string_view key) const {
  if (const Value* found = find(key)) return *found;
  throw InputError(fmt::format("the key '{}' is missing", key));
}

Value& Value::set(std::string_view key, Value value) {
  if (is_null()) content_ = Map{};
  expect<Map>(content_, "a map");
  auto& entries = std::get<Map>(content_);
  for (auto& entry : entries) {
    if (entry.first == key) {
      entry.second = std::move(value);
      return *this;
    }
  }
  entries.emplace_back(key, std::move(value));
  return *this;
}

bool Value::operator==(const Value& other) const { return content_ == other.content_; }

}  // namespace hullfit
