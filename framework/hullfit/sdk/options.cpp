#include <fmt/format.h>

#include <hullfit/sdk/errors.hpp>
#include <hullfit/sdk/options.hpp>

namespace hullfit {
namespace {

bool is_number_in(const Value& value, Interval range) {
  return value.is_number() && std::isfinite(value.number()) && range.contains(value.number());
}

bool is_vector_in(const Value& value, Interval range) {
  return value.is_list() && !value.list().empty() &&
         std::all_of(value.list().begin(), value.list().end(),
                     [&](const Value& item) { return is_number_in(item, range); });
}

bool is_matrix(const Value& value) {
  if (!value.is_list() || value.list().empty()) return false;
  const Value::List& rows = value.list();
  return std::all_of(rows.begin(), rows.end(), [&](const Value& row) {
    return is_vector_in(row, {}) && row.list().size() == rows.front().list().size();
  });
}

bool fits(const Option& option, OptionType type, const Value& value) {
  switch (type) {
    case OptionType::flag:
      return value.is_flag();
    case OptionType::integer:
      return is_number_in(value, option.range) && value.number() == std::floor(value.number());
    case OptionType::number:
      return is_number_in(value, option.range);
    case OptionType::choice:
      return value.is_text() &&
             std::count(option.choices.begin(), option.choices.end(), value.text()) > 0;
    case OptionType::text:
      return value.is_text();
    case OptionType::vector:
      return is_vector_in(value, option.range);
    case OptionType::matrix:
      return is_matrix(value);
  }
  return false;
}

bool fits(const Option& option, const Value& value) {
  return std::any_of(option.types.begin(), option.types.end(),
                     [&](OptionType type) { return fits(option, type, value); });
}

/// The value in a form that the option takes, if there is one.
std::optional<Value> accepted(const Option& option, const Value& value) {
  if (fits(option, value) || (value.is_null() && option.default_value.is_null())) return value;
  Value single = Value::List(1, value);
  if (value.is_number() && fits(option, single)) return single;
  return std::nullopt;
}

std::string describe(Interval range) {
  if (range.is_bounded()) return fmt::format(" from {} to {}", range.lower, range.upper);
  if (range.lower > -infinity) return fmt::format(" of at least {}", range.lower);
  if (range.upper < infinity) return fmt::format(" of at most {}", range.upper);
  return "";
}

std::string show(const Value& value) {
  if (value.is_number()) return fmt::format("{}", value.number());
  if (value.is_text()) return fmt::format("'{}'", value.text());
  if (value.is_flag()) return value.flag() ? "true" : "false";
  if (value.is_list()) return "this list";
  return value.is_map() ? "a map" : "empty";
}

}  // namespace

std::string describe(const Option& option) {
  std::vector<std::string> forms;
  for (const OptionType type : option.types) {
    switch (type) {
      case OptionType::flag:
        forms.insert(forms.end(), {"true", "false"});
        break;
      case OptionType::integer:
        forms.push_back("an integer" + describe(option.range));
        break;
      case OptionType::number:
        forms.push_back("a number" + describe(option.range));
        break;
      case OptionType::choice:
        forms.insert(forms.end(), option.choices.begin(), option.choices.end());
        break;
      case OptionType::text:
        forms.emplace_back("text");
        break;
      case OptionType::vector:
        forms.push_back("a list of numbers" + describe(option.range));
        break;
      case OptionType::matrix:
        forms.emplace_back("a matrix (a list of equally long rows)");
        break;
    }
  }
  if (forms.size() < 2) return forms.empty() ? "nothing" : forms.front();
  return fmt::format("{} or {}", fmt::join(forms.begin(), forms.end() - 1, ", "), forms.back());
}

std::optional<std::string> find_fault(const Option& option, const Value& value) {
  if (accepted(option, value)) return std::nullopt;
  return fmt::format("option '{}' cannot be {}: it must be {}", option.name, show(value),
                     describe(option));
}

Options::Options(const std::vector<Option>& declared, const Value& given) : values_(Value::Map{}) {
  for (const Option& option : declared) {
    const Value* found = given.find(option.name);
    const Value& value = found != nullptr ? *found : option.default_value;
    if (const auto fault = find_fault(option, value)) throw InputError(*fault);
    values_.set(option.name, *accepted(option, value));
  }
  if (given.is_null()) return;
  for (const auto& entry : given.map()) {
    if (values_.find(entry.first) == nullptr) {
      throw InputError(fmt::format("there is no option '{}'", entry.first));
    }
  }
}

const Value& Options::operator[](std::string_view name) const {
  if (const Value* found = values_.find(name)) return *found;
  throw std::invalid_argument(fmt::format("the option '{}' was not declared", name));
}

const Value& Options::values() const { return values_; }

}  // namespace hullfit
