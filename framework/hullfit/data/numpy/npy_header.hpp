#pragma once

#include <cstddef>
#include <hullfit/data/arrays/numbers.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace hullfit::data {

struct NpyHeader {
  /// One number of each record, or something else that takes room there.
  struct Field {
    /// Empty unless the array is structured. `pos_2` is the second of a field `pos`.
    std::string name;
    Slot slot;
    /// What it is, if it is no real number.
    std::string_view obstacle;
    /// As for a column.
    std::string_view kind = "number";
  };

  std::vector<Field> fields;
  std::size_t record_size = 0;
  std::vector<std::size_t> sizes;
  bool is_fortran_order = false;
  /// If so, the whole array is a pickle.
  bool has_objects = false;
};

/// From a Python literal such as `{'descr': '<f8', 'fortran_order': False, 'shape': (3, 2), }`.
std::optional<NpyHeader> parse_npy_header(std::string_view text);

}  // namespace hullfit::data
