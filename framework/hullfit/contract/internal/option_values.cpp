#include "option_values.hpp"

#include <fmt/core.h>

#include <hullfit/host/node.hpp>

namespace hullfit::contract {
namespace {

constexpr std::size_t most_choice_sets = 48;
/// The end of a range is tried if it is within this many times the default's size.
constexpr double farthest_end = 1e6;

bool takes(const Option& option, OptionType type) {
  return std::ranges::count(option.types, type) > 0;
}

}  // namespace

std::vector<Value> choice_sets(const Declaration& declaration) {
  std::vector<Value> sets(1);
  for (const Option& option : declaration.options) {
    Value::List values(option.choices.begin(), option.choices.end());
    if (takes(option, OptionType::flag)) values.insert(values.end(), {true, false});
    const std::size_t earlier = sets.size();
    for (const Value& value : values) {
      if (value == option.default_value) continue;
      for (std::size_t i = 0; i < earlier && (i == 0 || sets.size() < most_choice_sets); ++i)
        sets.push_back(Value(sets[i]).set(option.name, value));
    }
  }
  return sets;
}

Matrix ladders_of(const Option& option) {
  const bool is_whole = !takes(option, OptionType::number);
  if (is_whole && !takes(option, OptionType::integer)) return {};
  const bool has_default = option.default_value.is_number();
  const double start = has_default ? option.default_value.number()
                                   : std::clamp(1.0, option.range.lower, option.range.upper);
  const double size = start == 0 ? 1 : std::abs(start);
  Matrix ladders;
  for (const double sign : {1.0, -1.0}) {
    const double end = sign > 0 ? option.range.upper : option.range.lower;
    Vector values;
    if (!has_default && sign > 0) values.push_back(start);
    if (is_whole && size < 10) values.insert(values.end(), {start + sign, start + 2 * sign});
    if (std::abs(end - start) <= 2 * size) {
      for (const double left : {0.9, 0.5, 0.1, 1e-3}) values.push_back(end + left * (start - end));
    } else {
      for (const double step : {1.0, 9.0, 99.0, 9999.0})
        values.push_back(start + sign * step * size);
    }
    // Short numbers read better in a counter-example.
    for (double& value : values)
      value = is_whole ? std::round(value) : *host::parse_number(fmt::format("{:.4g}", value));
    if (std::abs(end - start) <= farthest_end * size) values.push_back(end);
    std::erase_if(values, [&](double value) {
      return find_fault(option, value) || (has_default && value == start);
    });
    std::ranges::sort(values, {}, [&](double value) { return sign * value; });
    values.erase(std::unique(values.begin(), values.end()), values.end());
    ladders.push_back(std::move(values));
  }
  return ladders;
}

}  // namespace hullfit::contract
