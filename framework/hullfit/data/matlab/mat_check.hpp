#pragma once

#include <hullfit/data/internal/settings.hpp>
#include <hullfit/sdk/context.hpp>
#include <string>
#include <vector>

namespace hullfit::data {

struct MatObject {
  std::string name;
  std::string class_name;
};

/// Checks the sizes and checksums of a version 5 to 7 MAT file, which matio does not, and lists
/// the objects, whose names matio does not give. Of version 7.3 it checks only the length.
std::vector<MatObject> check_mat_file(const std::string& path, const Settings& settings,
                                      const Context& context);

[[noreturn]] void fail_as_damaged_mat(const Settings& settings);

}  // namespace hullfit::data
