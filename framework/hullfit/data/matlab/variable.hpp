#pragma once

// What MATLAB and Octave save, whichever way the file spells it.

#include <cstddef>
#include <cstdint>
#include <hullfit/data/arrays/array_table.hpp>
#include <hullfit/data/arrays/numbers.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace hullfit::data {

struct Variable {
  enum class Form : std::uint8_t { numbers, text, structure, object, other };

  std::string name;
  Form form = Form::numbers;
  /// An object's class, or for `other` what it is, as in "a cell array".
  std::string what;
  std::vector<std::size_t> sizes{0, 0};
  /// Column after column. For text, the codes of its letters, unless it is very long.
  Numbers numbers;
  /// Of a struct: the same fields for one element after another.
  std::vector<Variable> fields;

  std::size_t count() const { return element_count(sizes); }
  /// Whether its form and sizes make its numbers worth reading.
  bool holds_values() const;
  /// Makes it a struct, unless it lies too deep. Says whether its fields are to be read.
  bool open_struct(int depth);
  /// Makes it one that is passed over.
  void set_other(std::string_view description);
  /// `size` letters of its text, `stride` apart, as UTF-8 without padding.
  std::string letters(std::size_t first, std::size_t size, std::size_t stride) const;
};
using Variables = std::vector<Variable>;

/// Deeper structs are passed over.
inline constexpr int most_struct_depth = 32;

/// Replaces structs by what they hold, under names such as `log.time` and `run(2).y`.
Arrays flatten(const Variables& variables, const Settings& settings);

}  // namespace hullfit::data
