#pragma once

// The one step from a file's named arrays to a table, whatever the file's format.

#include <cstddef>
#include <hullfit/data/arrays/numbers.hpp>
#include <hullfit/data/internal/settings.hpp>
#include <hullfit/data/internal/table_data.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace hullfit::data {

struct Array {
  /// In full, as in `log.time` or `run(2).y`.
  std::string name;
  /// Another name that finds it, as `time` does; may be empty.
  std::string short_name;
  /// What its maker calls it, best first. The first that is no other's names its column.
  std::vector<std::string> labels;
  /// What it is, as in "a cell array", if it is not a real matrix or vector, and what to do then.
  std::string obstacle;
  std::string advice = "save real vectors or a matrix";
  std::size_t rows = 0;
  std::size_t columns = 0;
  /// Column after column.
  Numbers numbers;
  std::string unit;
  /// As for a column.
  std::string_view kind = "number";
  /// Whether it comes from an array of structs. Those often hold side matter, so they give way
  /// where the other arrays make a table by themselves.
  bool is_element = false;

  /// Sets the rows and columns, passing over sizes of 1; or the obstacle, if that is no matrix.
  void set_shape(std::vector<std::size_t> sizes);
  void transpose();
};
using Arrays = std::vector<Array>;

/// Whether at most two of the sizes differ from 1.
bool fits_matrix(const std::vector<std::size_t>& sizes);

/// Vectors and matrices become columns, and scalars constants. `format` is for `inspect`.
TableData table_of_arrays(Arrays arrays, std::string_view format, const Settings& settings);

}  // namespace hullfit::data
