#pragma once

#include <hullfit/sdk/export.hpp>
#include <hullfit/sdk/geometry.hpp>
#include <hullfit/sdk/value.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace hullfit {

enum class OptionType {
  flag,
  integer,
  number,
  /// One of the option's `choices`.
  choice,
  text,
  /// A list of numbers.
  vector,
  /// A list of equally long lists of numbers.
  matrix,
};

/// One option of an estimator. Parsing, checking, help, the schema and the docs all come from it.
struct Option {
  std::string name;
  /// One line.
  std::string help;
  /// The forms that a value may take.
  std::vector<OptionType> types;
  /// Null if the option may be left unset; `help` then says what that means.
  Value default_value;
  std::vector<std::string> choices;
  /// Where an integer, a number or each entry of a vector must lie. All of them must be finite.
  Interval range;
  /// Room for later releases; leave it null.
  Value extensions;
};

/// What an option takes, in words: "an integer from 1 to 100", "fps or eus".
HULLFIT_API std::string describe(const Option& option);

/// Why an option cannot take a value, naming the option, the value and the rule; or nothing.
HULLFIT_API std::optional<std::string> find_fault(const Option& option, const Value& value);

/// A value for every declared option, each of a declared type and within range.
class HULLFIT_API Options {
 public:
  /// Fills in the defaults. `given` is a map or null. A single number stands for a vector of one
  /// where only a vector will do. Throws `InputError` for an unknown option or a bad value.
  explicit Options(const std::vector<Option>& declared, const Value& given = {});

  const Value& operator[](std::string_view name) const;
  /// All of them, as a map.
  const Value& values() const;

 private:
  Value values_;
};

}  // namespace hullfit
