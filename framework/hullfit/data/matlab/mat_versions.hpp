#pragma once

// A reader for each version of the MAT file. All throw `InputError` for a damaged one. matio is not
// used, since it fails on sound files that hold objects, and aborts or crashes on damaged ones.

#include <hullfit/data/internal/input.hpp>
#include <hullfit/data/internal/settings.hpp>
#include <hullfit/data/matlab/variable.hpp>
#include <hullfit/sdk/context.hpp>
#include <string>
#include <string_view>

namespace hullfit::data {

/// Version 4 has no signature, but its first header is told from text by its small integers.
bool starts_like_mat4(std::string_view start);
Variables read_mat4(Input& input, const Settings& settings);

/// Versions 5 to 7.
Variables read_mat5(Input& input, const Settings& settings, const Context& context);

/// Version 7.3, through the HDF5 library in this process.
Variables read_mat73(const std::string& path, const Settings& settings, const Context& context);
/// The same, through a child process if `isolate_fragile_readers` asked for that.
Variables load_mat73(const std::string& path, const Settings& settings, const Context& context);

[[noreturn]] inline void fail_as_damaged_mat(const Settings& settings) {
  settings.fail("the MAT file is damaged or cut short; save it again");
}

}  // namespace hullfit::data
