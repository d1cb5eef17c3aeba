#pragma once

#include <cstddef>
#include <hullfit/data/internal/settings.hpp>
#include <hullfit/sdk/column.hpp>
#include <hullfit/sdk/context.hpp>
#include <hullfit/sdk/digits.hpp>
#include <string>
#include <vector>

namespace hullfit::data {

/// A variable of a MAT file, or a field of a struct, named as in `log.time`.
struct MatArray {
  std::string name;
  /// What it is, as in "a cell array", if it is not a real matrix or vector.
  std::string obstacle;
  std::size_t rows = 0;
  std::size_t columns = 0;
  /// Column after column, with gaps for what is not finite.
  Column values;
  Digits digits = Digits::binary;
};

/// Gives `take` each array in turn, in this process.
void read_mat_arrays(const std::string& path, const Settings& settings,
                     const std::function<void(MatArray)>& take);

/// All of them, through a child process if `isolate_fragile_readers` asked for that.
std::vector<MatArray> load_mat_arrays(const std::string& path, const Settings& settings,
                                      const Context& context);

}  // namespace hullfit::data
